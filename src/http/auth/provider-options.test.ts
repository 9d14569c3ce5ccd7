import { exportJWK } from 'jose';
import { Result } from 'trellis-kit';
import {
  BearerVerifier,
  ClaimsActorProvider,
  EntraActorProvider,
  withRequest,
  type BearerVerifierOptions,
  type Claims,
} from 'trellis-kit/http';
import { afterAll, describe, expect, test } from 'vitest';
import { startIssuer } from '../test-support/issuer.ts';

const issuer = await startIssuer();
afterAll(issuer.close);

/** `accepted`, or the reason that a correctly signed token with these claims is rejected. */
async function verdictOn(claims: object, options: Partial<BearerVerifierOptions>, header = {}) {
  const token = await issuer.sign(claims, header);
  return new BearerVerifier({ ...issuer.options, ...options }).verify(token).match({
    success: () => 'accepted',
    failure: ({ status, detail }) => `${status} ${detail.replace(/^The bearer token |\.$/g, '')}`,
  });
}

describe('audienceClaim', () => {
  test.each([
    [{ aud: undefined, client_id: 'orders' }, 'accepted'],
    [{ aud: undefined, client_id: 'billing' }, '401 is for another audience'],
    [{ aud: 'orders', client_id: 'billing' }, '401 is for another audience'],
    [{ aud: 'orders' }, '401 has no client_id claim'],
    [{ client_id: 'orders', iss: 'other' }, '401 is from another issuer'],
    [{ client_id: 'orders', exp: 1 }, '401 has expired'],
  ])('%j: %s', async (claims, verdict) => {
    expect(await verdictOn(claims, { audienceClaim: 'client_id' })).toBe(verdict);
  });

  test('is never assumed', async () => {
    expect(await verdictOn({ aud: undefined, client_id: 'orders' }, {})).toBe('401 has no aud claim');
  });
});

describe('requiredClaims', () => {
  const requiredClaims = { token_use: 'access', appid: ['web', 'mobile'] };

  test.each([
    [{ token_use: 'access', appid: 'mobile' }, 'accepted'],
    [{ token_use: 'id', appid: 'web' }, '401 has the wrong token_use claim'],
    [{ token_use: 'access', appid: 'we' }, '401 has the wrong appid claim'],
    [{ token_use: 'access' }, '401 has no appid claim'],
    [{ token_use: 'access', appid: 'web', aud: 'billing' }, '401 is for another audience'],
  ])('%j: %s', async (claims, verdict) => {
    expect(await verdictOn(claims, { requiredClaims })).toBe(verdict);
  });

  test('also applies to a token with no kid', async () => {
    const jwks = { keys: [issuer.keys[0]!, { ...issuer.keys[0], kid: 'two' }] };
    expect(await verdictOn({ token_use: 'id' }, { requiredClaims, jwks }, { kid: undefined })).toBe(
      '401 has the wrong token_use claim',
    );
  });
});

describe('tenants', () => {
  const [A, B] = ['aaaaaaaa-0000-0000-0000-00000000000a', 'bbbbbbbb-0000-0000-0000-00000000000b'];
  const issuerOf = (tenant: string) => `${issuer.options.jwks}/${tenant}/v2.0`;
  const template = issuerOf('{tenantid}');
  const from = (tid: string) => ({ tid, iss: issuerOf(tid) });

  test.each<[object, BearerVerifierOptions['tenants'], string]>([
    [from(A), [A], 'accepted'],
    [from(A), [B, A.toUpperCase()], 'accepted'],
    [from(B), 'any', 'accepted'],
    [from(B), [A], '401 is from another tenant'],
    [{ ...from(B), tid: A }, [A], '401 is from another issuer'],
    [{ ...from(B), tid: A }, 'any', '401 is from another issuer'],
    [{ tid: A, iss: template }, 'any', '401 is from another issuer'],
    [{ tid: A, iss: undefined }, 'any', '401 has no iss claim'],
    [{ iss: issuerOf(A) }, 'any', '401 has no tid claim'],
    [from('{tenantid}'), 'any', '401 is from another tenant'],
    [from('common'), 'any', '401 is from another tenant'],
    [{ ...from(A), tid: [A] }, 'any', '401 is from another tenant'],
    [{ ...from(A), aud: 'billing' }, 'any', '401 is for another audience'],
    [from(A), undefined, '401 is from another issuer'],
  ])('%j with %j: %s', async (claims, tenants, verdict) => {
    expect(await verdictOn(claims, { issuer: template, tenants })).toBe(verdict);
  });

  test('a key that belongs to one tenant cannot sign for another', async () => {
    const withKeyOf = (keyIssuer: string) =>
      verdictOn(from(A), {
        issuer: template,
        tenants: 'any',
        jwks: { keys: [{ ...issuer.keys[0], issuer: keyIssuer }] },
      });
    expect([await withKeyOf(template), await withKeyOf(issuerOf(A))]).toEqual(['accepted', 'accepted']);
    expect(await withKeyOf(issuerOf(B))).toBe('401 is not signed with a key of the issuer');
  });

  test("in a key set with several tenants' keys, the key that signed the token decides", async () => {
    const other = { ...(await exportJWK(issuer.foreign.publicKey)), kid: 'two' };
    const signedByKeyOf = (tenant: string, othersTenant: string, header = {}) => {
      const keys = [
        { ...other, issuer: issuerOf(othersTenant) },
        { ...issuer.keys[0], issuer: issuerOf(tenant) },
      ];
      return verdictOn(from(A), { issuer: template, tenants: 'any', jwks: { keys } }, header);
    };
    const rejected = '401 is not signed with a key of the issuer';

    expect(await signedByKeyOf(A, B)).toBe('accepted');
    expect(await signedByKeyOf(B, A)).toBe(rejected);
    expect(await signedByKeyOf(B, A, { kid: undefined })).toBe(rejected);
  });

  test('a key that belongs to a tenant is not restricted without the tenants option', async () => {
    const jwks = { keys: [{ ...issuer.keys[0], issuer: issuerOf(A) }] };
    expect(await verdictOn({}, { jwks })).toBe('accepted');
  });

  test('a token may match any of several issuers', async () => {
    const v1 = `${issuer.options.jwks}/{tenantid}/`;
    expect(await verdictOn(from(A), { issuer: [v1, template], tenants: [A] })).toBe('accepted');
  });
});

test.each([
  [{ tenants: [] }, 'needs tenants'],
  [{ tenants: 'all' }, 'needs tenants'],
  [{ tenants: ['shop.onmicrosoft.com'] }, 'needs tenants'],
  [{ tenants: ['aaaaaaaa-0000-0000-0000-00000000000a', 'common'] }, 'needs tenants'],
  [{ audienceClaim: ['aud', 'azp'] }, 'needs audienceClaim'],
  [{ audienceClaim: '' }, 'needs audienceClaim'],
  [{ audienceClaim: 'client_id', audience: undefined }, 'needs audience'],
  [{ requiredClaims: { azp: undefined } }, 'needs requiredClaims.azp'],
  [{ requiredClaims: ['azp'] }, 'needs requiredClaims as an object'],
])('the options %j throw', (options, message) => {
  expect(() => new BearerVerifier({ ...issuer.options, ...options } as never)).toThrow(message);
});

describe('the actor', () => {
  const actorOf = (claims: Claims, options = {}, Provider = ClaimsActorProvider) => {
    const provider = new Provider(
      { getClaims: () => Result.success({ sub: 'a', oid: 'a', ...claims }) },
      options,
    );
    return withRequest(new Request('http://localhost'), () => provider.getCurrentActor().unwrap());
  };

  test.each([
    ['scope', { scope: 'a.read a.write' }],
    ['scp', { scp: ' a.read  a.write ' }],
    ['scp', { scp: ['a.read', 'a.write'] }],
    ['ext.scope', { ext: { scope: 'a.read a.write' } }],
    [
      'http://schemas.microsoft.com/identity/claims/scope',
      { 'http://schemas.microsoft.com/identity/claims/scope': 'a.read a.write' },
    ],
    [
      'resource_access["orders.api"].roles',
      { resource_access: { 'orders.api': { roles: ['a.read', 'a.write'] } } },
    ],
    ["['https://shop.invalid/app'].scope", { 'https://shop.invalid/app': { scope: 'a.read a.write' } }],
  ])('has two permissions from %s in %j', async (permissionsClaim, claims) => {
    for (const Provider of [ClaimsActorProvider, EntraActorProvider]) {
      expect((await actorOf(claims, { permissionsClaim }, Provider)).permissions).toEqual([
        'a.read',
        'a.write',
      ]);
    }
  });

  test('keeps a space in a claim whose name only starts with scope', async () => {
    const actor = await actorOf({ scoped_role: 'Shop Admin' }, { permissionsClaim: 'scoped_role' });
    expect(actor.permissions).toEqual(['Shop Admin']);
  });

  test("keeps a role with a space whole, and never takes another client's roles", async () => {
    expect((await actorOf({ roles: 'Shop Admin' }, { permissionsClaim: 'roles' })).permissions).toEqual([
      'Shop Admin',
    ]);
    const claims = { resource_access: { orders: { roles: ['a'], api: { roles: ['b'] } } } };
    const permissionsClaim = 'resource_access["orders.api"].roles';
    expect((await actorOf(claims, { permissionsClaim })).permissions).toEqual([]);
  });

  test('of an Entra v1 token has appid and appidacr as its authorized party', async () => {
    const { attributes } = await actorOf({ appid: 'web', appidacr: '1' }, {}, EntraActorProvider);
    expect(attributes).toMatchObject({ azp: 'web', azpacr: '1' });
  });
});
