import { once } from 'node:events';
import { createServer, request as nodeRequest } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Aggregate, defineModel } from 'trellis-kit';
import type { HttpStubs } from 'trellis-kit/fakes/msw';
import { createTest } from 'trellis-kit/fakes/vitest';
import { checkFaults, checkRaces, type ArrangeContext, type FaultKind } from 'trellis-kit/property-tests';
import { afterAll, describe, expect, vi } from 'vitest';
import { failureOf } from '../test-support/draw.ts';
import { models, ward } from './test-support/ward.ts';
import { spyOnWarnings } from './test-support/warnings.ts';

const test = createTest();
const server = createServer((_, response) => response.writeHead(599).end()).listen(0, '127.0.0.1');
await once(server, 'listening');
afterAll(() => void server.close());
const CHARGES = `http://127.0.0.1:${(server.address() as AddressInfo).port}/charges`;

type Send = (key: string) => Promise<unknown>;
const withFetch: Send = (key) => fetch(CHARGES, { method: 'POST', body: key });
const withNodeHttp: Send = (key) =>
  new Promise((resolve, reject) =>
    nodeRequest(CHARGES, { method: 'POST' }, (response) => response.resume().on('end', resolve))
      .on('error', reject)
      .end(key),
  );

/** `isPorted` wraps the stub's own function in a port too. */
const shop =
  (http: HttpStubs, isPorted = false) =>
  ({ port }: ArrangeContext) => {
    const [charges, paid] = [[] as string[], [] as string[]];
    const charge = async (key: string) => void ((key && charges.includes(key)) || charges.push(key));
    const gateway = isPorted ? port('charge', charge) : charge;
    http.post(CHARGES, ({ text }) => gateway(text));
    const orders = port('orders', { isPaid: async () => paid.length > 0, pay: async () => paid.push('1') });
    return { charges, paid, orders };
  };
type Shop = ReturnType<ReturnType<typeof shop>>;

const pay =
  (send: Send, key: string) =>
  async ({ orders }: Shop) => {
    if (await orders.isPaid()) return;
    await send(key);
    await orders.pay();
  };
const invariants = { 'charged once': ({ charges }: Shop) => charges.length === 1 };

describe.for([
  ['fetch', withFetch],
  ['node:http', withNodeHttp],
] as const)('a request with %s', ([, send]) => {
  test('can fail before the stub, lose its reply, or be the point of a crash', async ({ http }) => {
    const seen: Partial<Record<FaultKind, number[]>> = {};
    for (const kind of ['error', 'lostReply', 'crash'] as const) {
      await checkFaults({
        arrange: shop(http),
        useCase: () => send(''),
        recover: ({ charges }, { isFailure }) => (seen[kind] ??= []).push(isFailure ? charges.length : -1),
        invariants: { always: () => true },
        faults: [kind],
      });
    }
    expect(seen).toEqual({ error: [0], lostReply: [1], crash: [0, 1] });
  });

  test('is traced, and a retry charges twice unless it has a key', async ({ http }) => {
    const check = (key: string) =>
      checkFaults({ arrange: shop(http), useCase: pay(send, key), recover: pay(send, key), invariants });
    await expect(check('')).rejects.toThrow(
      /POST \/charges took effect, but .* <- injected fault[^]*POST \/charges returned HTTP 20\d/,
    );
    await check('order-1');
  });

  test('is a point at which use cases can switch', async ({ http }) => {
    const onReport = vi.fn();
    const check = (key: string, holds: (charges: string[]) => boolean) =>
      checkRaces(
        {
          arrange: shop(http),
          useCases: { first: () => send(`${key}1`).then(() => send(`${key}2`)), second: () => send('other') },
          invariants: { holds: ({ charges }) => holds(charges) },
        },
        { onReport },
      );
    await expect(check('a', (charges) => charges[1] !== 'other')).rejects.toThrow('2. second:\n       POST');
    await check('a', (charges) => charges.length === 3);
    expect(onReport).toHaveBeenCalledWith(expect.objectContaining({ runs: 3, isExhaustive: true }));
  });

  test('is waited for if the use case does not await it', ({ http }) =>
    checkRaces({
      arrange: shop(http),
      useCases: { first: () => void send('1'), second: () => void send('2') },
      invariants: { both: ({ charges }) => charges.length === 2 },
    }));
});

test('a fault in a port that a stub calls is a network error, and not a fault of the stub', ({ http }) => {
  const useCase = pay(withFetch, 'order-1');
  return checkFaults({ arrange: shop(http, true), useCase, recover: useCase, invariants });
});

test("a stub's own error still fails the test, and only the last run's stubs are listed", async ({
  http,
}) => {
  await checkFaults({
    arrange: () => http.post(CHARGES, () => Promise.reject(new Error('A typo.'))),
    useCase: () => withFetch('').catch(() => undefined),
    invariants: { always: () => true },
  });
  expect(() => http.verify()).toThrow(
    /made its stub throw Error\("A typo."\).*\nThis test stubs:\n.*\nStub a/,
  );
});

test('a stub from arrange ends with its run, and one from the test stays', async ({ http }) => {
  const outer = http.post(CHARGES, 201);
  const useCase = pay(withFetch, 'order-1');
  await checkFaults({ arrange: shop(http), useCase, recover: useCase, invariants });
  await withFetch('');
  expect(outer.requests).toHaveLength(1);
});

test('a request that only the first run makes, as for a token, does not shift the faults', async ({
  http,
}) => {
  http.get(`${CHARGES}/token`, 200);
  let token: unknown;
  const [useCase, onReport] = [pay(withFetch, 'order-1'), vi.fn()];
  await checkFaults(
    {
      arrange: shop(http),
      useCase: async (world) => ((token ??= await fetch(`${CHARGES}/token`)), useCase(world)),
      recover: useCase,
      invariants,
      faults: ['error'],
    },
    { onReport },
  );
  expect(onReport).toHaveBeenCalledWith(expect.objectContaining({ runs: 3 }));
});

describe('without invariants', () => {
  class Order extends Aggregate<number> {}
  const chargeThenSave = (more: object) =>
    checkFaults({
      models: [defineModel(Order, { id: Number })],
      arrange: ({ store }) => store.repository(Order),
      useCase: (orders) => withFetch('').then(() => orders.save(new Order(1))),
      ...more,
    });

  test('a charge that outlives a failed save fails the check, which cannot see the charge', async ({
    http,
  }) => {
    http.post(CHARGES, 201);
    const { message } = await failureOf(chargeThenSave({ faults: ['error'] }));
    expect(message).toContain('A fault left nothing saved, although POST /charges had been answered.');
  });

  test('`state` lets the check see it', async ({ http }) => {
    const check = checkFaults({
      arrange: shop(http),
      useCase: pay(withFetch, ''),
      state: ({ charges, paid }) => ({ charges, paid }),
    });
    await expect(check).rejects.toThrow('A fault left neither all nor nothing');
  });

  test('a check on the fake store alone leaves requests alone, and warns', async ({ http }) => {
    const warn = spyOnWarnings();
    http.post(CHARGES, 201);
    await chargeThenSave({});
    expect(warn.mock.calls).toEqual([[expect.stringContaining('POST /charges was not failed')]]);
  });
});

test('checkRaces on the fake store alone reports a request that it did not delay', async ({ http }) => {
  const [warn, onReport] = [spyOnWarnings(), vi.fn()];
  http.post(CHARGES, 201);
  await checkRaces(
    {
      models,
      arrange: ward<ArrangeContext>,
      useCases: { first: ({ leave }) => withFetch('').then(() => leave(1)), second: ({ leave }) => leave(2) },
      invariants: { always: () => true },
    },
    { numRuns: 1, onReport },
  );
  const warning: unknown = expect.stringContaining('POST /charges was not delayed');
  expect(onReport).toHaveBeenCalledWith(expect.objectContaining({ isExhaustive: false, warning }));
  expect(warn).not.toHaveBeenCalled();
});

describe('a request that only the first run makes', () => {
  /** The app requests a token once. With `hasCache`, it also calls a port only once. */
  function checkWithToken(http: HttpStubs, method: 'get' | 'post', hasCache = false) {
    http[method](`${CHARGES}/token`, 200);
    let token: unknown, isPaid: boolean | undefined;
    return checkFaults({
      arrange: shop(http),
      async useCase({ orders }) {
        token ??= await fetch(`${CHARGES}/token`, { method });
        if (hasCache) isPaid ??= await orders.isPaid();
        await orders.pay();
      },
      invariants: { always: () => true },
      faults: ['error'],
    });
  }

  test('causes a warning only if it is a write', async ({ http }) => {
    const warn = spyOnWarnings();
    await checkWithToken(http, 'get');
    expect(warn).not.toHaveBeenCalled();
    await checkWithToken(http, 'post');
    expect(warn.mock.calls).toEqual([[expect.stringContaining('state leaks from one run to the next')]]);
  });

  test('does not hide a cache in front of a port', async ({ http }) => {
    await expect(checkWithToken(http, 'post', true)).rejects.toThrow('called orders.isPaid in the first run');
  });
});
