import { createServer } from 'node:http';
import { exportJWK, generateKeyPair } from 'jose';
import { FakeClock } from 'trellis-kit/fakes';
import { BearerVerifier, ClaimsActorProvider, withRequest } from 'trellis-kit/http';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { startIssuer } from '../test-support/issuer.ts';
import { listen } from '../test-support/loopback.ts';

const issuer = await startIssuer();
afterAll(issuer.close);
const actors = new ClaimsActorProvider(new BearerVerifier(issuer.options));
const actorOf = (authorization: string) =>
  withRequest(new Request('http://localhost', { headers: { authorization } }), () =>
    actors.getCurrentActor(),
  );

test('a sound token returns its actor, whatever the case of the scheme', async () => {
  const token = await issuer.sign({ permissions: ['orders.read'] });
  expect(await actorOf(`bEARER  ${token}`).unwrap()).toMatchObject({
    id: 'ada',
    permissions: ['orders.read'],
  });
});

test.each(issuer.badTokens)('the %s token is unauthorized', async (_name, token, cause) => {
  expect(await actorOf(`Bearer ${token}`)).toMatchObject({
    error: { kind: 'unauthorized', detail: `The bearer token ${cause}.` },
  });
});

test.each(['', 'Bearer', 'Basic YTpi'])('the header %j holds no token', async (header) => {
  expect(await actorOf(header)).toMatchObject({
    error: { code: 'unauthorized.error', detail: 'The request has no bearer token.' },
  });
});

test('expiry follows the given clock and tolerance', async () => {
  const clock = new FakeClock(new Date(100_000));
  const token = await issuer.sign({ exp: 100 });
  const verify = (clockTolerance: number) =>
    new BearerVerifier({ ...issuer.options, clock, clockTolerance }).verify(token);
  expect([(await verify(0)).isSuccess, (await verify(1000)).isSuccess]).toEqual([false, true]);
});

test('the clock tolerance is in milliseconds', async () => {
  const clock = new FakeClock(new Date(100_000));
  const verifier = new BearerVerifier({ ...issuer.options, clock, clockTolerance: 5000 });
  const accepts = async (claims: object) => (await verifier.verify(await issuer.sign(claims))).isSuccess;
  expect([await accepts({ exp: 96 }), await accepts({ exp: 95 })]).toEqual([true, false]);
  expect([await accepts({ nbf: 105 }), await accepts({ nbf: 106 })]).toEqual([true, false]);
});

test('only the listed algorithms pass', async () => {
  const verifier = new BearerVerifier({ ...issuer.options, algorithms: ['RS256'] });
  expect(await verifier.verify(await issuer.sign())).toMatchObject({
    error: { detail: 'The bearer token is not signed with an accepted algorithm.' },
  });
});

test('a token with no key id is tried against each key of a given set', async () => {
  const keys = [await exportJWK(issuer.foreign.publicKey), ...issuer.keys];
  const verifier = new BearerVerifier({ ...issuer.options, jwks: { keys } });
  expect(await verifier.verify(await issuer.sign({}, { kid: undefined })).unwrap()).toMatchObject({
    sub: 'ada',
  });
  expect(await verifier.verify(await issuer.sign({ exp: 1 }, { kid: undefined }))).toMatchObject({
    error: { detail: 'The bearer token has expired.' },
  });
});

test.each([
  ['is not signed with a key of the issuer', {}, (await generateKeyPair('ES256')).privateKey],
  ['is from another issuer', { iss: 'https://other.example' }, undefined],
  ['is for another audience', { aud: 'billing' }, undefined],
  ['has no exp claim', { exp: undefined }, undefined],
])('a token with no key id that fits several keys is rejected if it %s', async (cause, claims, key) => {
  const keys = [await exportJWK(issuer.foreign.publicKey), ...issuer.keys];
  const verifier = new BearerVerifier({ ...issuer.options, jwks: { keys } });
  expect(await verifier.verify(await issuer.sign(claims, { kid: undefined }, key))).toMatchObject({
    error: { kind: 'unauthorized', detail: `The bearer token ${cause}.` },
  });
});

test.each([
  [500, ''],
  [200, '<html>'],
  [200, '{}'],
])('a key set that answers %i %j is an outage, and not the fault of the caller', async (status, body) => {
  const server = await listen(createServer((_request, response) => response.writeHead(status).end(body)));
  onTestFinished(server.close);
  const verifier = new BearerVerifier({ ...issuer.options, jwks: server.url });
  expect(await verifier.verify(await issuer.sign())).toMatchObject({
    error: { kind: 'serviceUnavailable', cause: expect.any(Error) },
  });
});

test.each([
  [{ issuer: undefined }, 'needs issuer as text or a list of it, not undefined'],
  [{ audience: '' }, 'needs audience as text'],
  [{ audience: [] }, 'needs audience as text'],
  [{ audience: ['orders', undefined] }, 'needs audience as text'],
  [{ scheme: ['Bearer', 'API Key'] }, 'needs scheme as one word'],
  [{ clockTolerance: -1 }, 'needs clockTolerance as 0 or more milliseconds'],
  [{ jwks: 'keys.json' }, 'needs jwks as an http or https URL'],
  [{ jwks: undefined }, 'needs jwks as an http or https URL'],
  [{ clockTolerance: NaN }, 'needs clockTolerance as 0 or more milliseconds'],
])('the setting %j is rejected at start-up', (setting, message) => {
  expect(() => new BearerVerifier({ ...issuer.options, ...setting } as never)).toThrow(message);
});

test.each(['issuer', 'audience'])('with public keys, the %s cannot be left out', (name) => {
  const others = Object.fromEntries(Object.entries(issuer.options).filter(([key]) => key !== name));
  // An OAuth configuration often has the client's own secret beside the key set.
  for (const options of [others, { ...others, secret: 's'.repeat(32) }])
    expect(() => new BearerVerifier(options as never)).toThrow(`needs ${name} as text`);
});

test('a key set may have a symmetric key beside the public ones', async () => {
  const jwks = { keys: [{ kty: 'oct', k: 'c2VjcmV0' }, ...issuer.keys] };
  const verifier = new BearerVerifier({ ...issuer.options, jwks });
  expect((await verifier.verify(await issuer.sign()).unwrap()).sub).toBe('ada');
});

test('a new key is fetched at most every 30 seconds, and a withdrawn one goes within 10 minutes', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  let keys: object[] = issuer.keys;
  const server = await listen(createServer((_request, response) => response.end(JSON.stringify({ keys }))));
  onTestFinished(server.close);
  const verifier = new BearerVerifier({ ...issuer.options, jwks: server.url });
  const tokens = [await issuer.sign(), await issuer.sign({}, { kid: 'two' }, issuer.foreign.privateKey)];
  async function passingAfter(milliseconds: number) {
    vi.advanceTimersByTime(milliseconds);
    return Promise.all(tokens.map(async (token) => (await verifier.verify(token)).isSuccess));
  }
  const next = { ...(await exportJWK(issuer.foreign.publicKey)), kid: 'two' };

  expect(await passingAfter(0)).toEqual([true, false]);
  keys = [...issuer.keys, next];
  expect(await passingAfter(29_999)).toEqual([true, false]);
  expect(await passingAfter(1)).toEqual([true, true]);
  keys = [next];
  expect(await passingAfter(599_999)).toEqual([true, true]);
  expect(await passingAfter(1)).toEqual([false, true]);
});
