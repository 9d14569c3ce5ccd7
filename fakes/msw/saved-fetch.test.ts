// @isolated: these tests start from a `fetch` that the kit has not wrapped yet.
import { connect } from 'node:net';
import { afterEach, describe, expect, it, onTestFinished } from 'vitest';
import { nodeRequest } from './test-support/node-request.ts';
import { realService } from './test-support/real-service.ts';

// An SDK client that is created at module level keeps the `fetch` of that moment.
const savedBeforeImport = fetch;
await import('trellis-kit/fakes/vitest');
const savedAfterImport = fetch;
const { withHttpStubs } = await import('trellis-kit/fakes/msw');

const { url, reached } = await realService();
const other = await realService();
afterEach(() => expect(reached.splice(0)).toEqual([]));

const globalDispatcher = () => Reflect.get(globalThis, Symbol.for('undici.globalDispatcher.1'));

/** An undici Agent, as an SDK creates to set a proxy or a timeout. */
function ownDispatcher(): RequestInit {
  return { dispatcher: new (globalDispatcher().constructor)() };
}

describe.each([
  ['before the kit was imported', savedBeforeImport, () => ({})],
  ['after the kit was imported', savedAfterImport, () => ({})],
  ['after the kit was imported, with its own dispatcher', savedAfterImport, ownDispatcher],
])('a fetch that was saved %s', (_, saved, init) => {
  const get = async (to: string) => (await saved(to, init())).text();

  it('gets the stubs of each concurrent test, though a connection is open', async () => {
    expect(await get(url)).toBe('real');
    reached.length = 0;
    const tests = ['a', 'b'].map((name) => withHttpStubs((http) => (http.get(url, name), get(url))));
    expect(await Promise.all(tests)).toEqual(['"a"', '"b"']);
  });

  it('stays off the network when there is no stub', async () => {
    await expect(withHttpStubs(() => get(url).catch(String))).rejects.toThrow(`GET ${url}/ has no stub`);
  });

  it('is passed through, and redirected to a stub', () =>
    withHttpStubs(async (http) => {
      http.passThrough(`${other.url}/*`);
      http.get(url, 'stub');
      expect([await get(other.url), await get(`${other.url}/?redirect=${url}`)]).toEqual(['real', '"stub"']);
    }));

  it('stays off the network when it is redirected to a URL with no stub', async () => {
    const test = withHttpStubs(
      (http) => (http.passThrough(`${other.url}/*`), get(`${other.url}/?redirect=${url}`).catch(String)),
    );
    await expect(test).rejects.toThrow(`GET ${url}/ has no stub`);
  });
});

it('a fetch that was saved before the import and has its own dispatcher cannot be stopped, and fails the test', async () => {
  const test = withHttpStubs(() => savedBeforeImport(url, ownDispatcher()));
  await expect(test).rejects.toThrow(`GET ${url}/ went round the stubs`);
  expect(reached.splice(0)).toEqual(['GET /']);
});

it('a request that reached the network is reported, though a stub answers the next one to that URL', async () => {
  const test = withHttpStubs(async (http) => {
    http.get(url, 202);
    await savedBeforeImport(url, ownDispatcher());
    await nodeRequest(url, { createConnection: () => connect(Number(new URL(url).port), '127.0.0.1') });
  });
  await expect(test).rejects.toThrow(`GET ${url}/ went round the stubs`);
  expect(reached.splice(0)).toEqual(['GET /']);
});

it('a redirect reaches its stub after the app has replaced the global dispatcher', () =>
  withHttpStubs(async (http) => {
    http.passThrough(`${other.url}/*`);
    http.get(url, 'stub');
    for (const key of [1, 2].map((version) => Symbol.for(`undici.globalDispatcher.${version}`))) {
      const original = Reflect.get(globalThis, key);
      if (!original) continue;
      Reflect.set(globalThis, key, ownDispatcher().dispatcher);
      onTestFinished(() => void Reflect.set(globalThis, key, original));
    }
    expect(await (await fetch(`${other.url}/?redirect=${url}`)).json()).toBe('stub');
  }));

describe("a request through undici's own API", () => {
  const form = new FormData();
  form.set('name', 'Ada');

  it.each([
    ['a string', 'é', /^é$/, /^none$/],
    ['bytes', Buffer.from('é'), /^é$/, /^none$/],
    ['a list of chunks', ['a', Buffer.from('b')], /^ab$/, /^none$/],
    ['a form', form, /name="name"\s+Ada/, /^multipart\/form-data; boundary=/],
  ])('reaches its stub with %s', (_, body, text, type) =>
    withHttpStubs(async (http) => {
      const stub = http.post(`${url}/a?b=1`, 'stub');
      const headers = new Map([['x-own', 'c']]).entries();
      const options = { origin: url, path: '/a', query: { b: 1 }, method: 'POST', headers, body };
      expect(await (await globalDispatcher().request(options)).body.json()).toBe('stub');
      const request = await stub.waitForRequest();
      expect(request.text).toMatch(text);
      expect(request.headers.get('content-type') ?? 'none').toMatch(type);
      expect(request.headers.get('x-own')).toBe('c');
    }),
  );
});
