import { getEventListeners } from 'node:events';
import { err } from 'neverthrow';
import { Aggregate, defineModel, Errors, optional, Result, type Store } from 'trellis-kit';
import { FakeLogger, FakeStore } from 'trellis-kit/fakes';
import 'trellis-kit/matchers/vitest';
import { defineOutbox, type OutboxHandler } from 'trellis-kit/outbox';
import { expect, test, vi } from 'vitest';
import { Account, openAccount, outbox } from './test-support/accounts.ts';
import { setUp } from './test-support/fake-relay.ts';

test.for<[string, () => unknown, string]>([
  ['a rejected promise', () => Promise.reject(new RangeError('No.')), 'RangeError: No.'],
  ["another library's failure", () => err('No.'), '"No."'],
  ['an HTTP 404', () => new Response(null, { status: 404 }), 'HTTP 404'],
  ['an HTTP 503', () => new Response(null, { status: 503 }), 'HTTP 503'],
  ['an error that is not wrapped', () => Errors.domain('No.'), 'Wrap it in Result.failure'],
])('%s is a failed attempt', async ([, respond, message]) => {
  const { store, relay } = setUp(respond);
  await openAccount(store, 1, 5);

  expect(await relay.drain()).toBeFailure({ detail: expect.stringContaining(message) });
  expect(await relay.counts()).toEqual({ pending: 1, parked: 0 });
});

test('drain succeeds if a later attempt delivers, and also delivers what handlers cause', async () => {
  const { store, relay } = setUp(async ({ amount }, { attempt }): Promise<void> => {
    if (attempt === 1) throw new Error('Not yet.');
    if (amount < 3) await openAccount(store, amount + 1, amount + 1);
  });
  await openAccount(store, 1, 1);

  expect(await relay.drain({ skipWaits: true })).toBeSuccess(3);
});

test("an error's retryAfter lengthens the wait", async () => {
  const busy = Result.failure(Errors.serviceUnavailable('Busy.', { retryAfter: 60_000 }));
  const { store, relay, clock } = setUp((_, { attempt }) => attempt === 1 && busy);
  await openAccount(store, 1, 5);
  await relay.drain();

  await clock.advance(59_999);
  expect(await relay.drain()).toBeSuccess(0);
  await clock.advance(1);
  expect(await relay.drain()).toBeSuccess(1);
});

test('a delay holds back the first attempt, and uses up none', async () => {
  const { store, relay, clock, handler } = setUp(undefined, { delays: { Deposited: 10_000 } });
  await openAccount(store, 1, 5);

  expect(await relay.drain()).toBeSuccess(0);
  await clock.advance(9999);
  expect(await relay.drain()).toBeSuccess(0);
  await clock.advance(1);
  expect(await relay.drain()).toBeSuccess(1);
  expect(handler.mock.lastCall?.[1]).toMatchObject({
    attempt: 1,
    aggregateType: 'Account',
    aggregateId: '1',
  });
});

test('a handler that hangs is aborted when its lease ends, and the relay moves on', async () => {
  const { store, relay, clock, handler } = setUp(({ amount }) => amount === 5 && new Promise(() => {}));
  await openAccount(store, 1, 5);
  await openAccount(store, 2, 6);

  const [outcome] = await Promise.all([relay.drain(), clock.advance(30_000)]);

  expect(outcome).toBeFailure({ detail: expect.stringContaining('within its lease of 30000 ms') });
  expect(handler.mock.calls.map(([, { signal }]) => signal.aborted)).toEqual([true, false]);
  expect(clock.pendingSleeps).toEqual([]);
});

test('an event whose attempts never finish is parked', async () => {
  const { store, relay, handler } = setUp(undefined, { maxAttempts: 2 });
  await openAccount(store, 1, 5);
  store.failNext('delete', new Error('The connection was lost.'), { times: 2 });
  for (let run = 0; run < 2; run++)
    await expect(relay.drain({ skipWaits: true })).rejects.toThrow('connection');

  expect(await relay.drain({ skipWaits: true })).toBeFailure();

  expect(handler).toHaveBeenCalledTimes(2);
  expect(await relay.listParked()).toMatchObject([{ lastError: expect.stringContaining('did not finish') }]);
});

test('the order does not depend on IDs, which come from the clocks of different processes', async () => {
  const { store, relay, handler } = setUp();
  await openAccount(store, 1, 1, 2);
  const entries = store.repository(outbox.model);
  const [first] = await entries.find();
  await entries.delete(first!.id).unwrap();
  const id = (outbox.model.fields.id as any).create('ffffffff-ffff-7fff-bfff-ffffffffffff');
  first!.acceptChanges({ version: 0 });
  await entries.save(Object.assign(first!, { id })).unwrap();

  await relay.drain().unwrap();

  expect(handler.mock.calls.map(([{ amount }]) => amount)).toEqual([1, 2]);
});

test('run delivers a local event at once, polls for retries, and stops on an abort', async () => {
  const { store, clock, handler, start } = setUp((_, { attempt }) => attempt === 1 && err('No.'));
  const { stop, running } = start();
  await clock.advance(0);

  await openAccount(store, 1, 5);
  await clock.advance(0);
  expect(handler).toHaveBeenCalledTimes(1);
  await clock.advance(1000);
  expect(handler).toHaveBeenCalledTimes(2);

  stop.abort();
  await running;
  expect(clock.pendingSleeps).toEqual([]);
});

test('run leaves no listener and no subscriber behind', async () => {
  const { store, start } = setUp();
  const unsubscribe = vi.fn();
  vi.spyOn(store, 'subscribe').mockReturnValue(unsubscribe);
  const { stop, running } = start();

  stop.abort();
  await running;

  expect(unsubscribe).toHaveBeenCalledOnce();
  expect(getEventListeners(stop.signal, 'abort')).toEqual([]);
});

test('drain reports the first of several undelivered events, and listParked pages through them', async () => {
  const cause = new Error('No.');
  const { store, relay } = setUp(() => Promise.reject(cause), { maxAttempts: 1 });
  for (const id of [1, 2, 3]) await openAccount(store, id, 5);

  expect(await relay.drain()).toBeFailure({
    detail: 'Deposited of Account 1 (and 2 more) was not delivered. Error: No.',
    cause,
  });
  expect(await relay.listParked({ limit: 1, offset: 1 })).toMatchObject([{ aggregateId: '2' }]);
});

test('run finishes the attempt in progress before it stops', async () => {
  const { store, clock, relay, start } = setUp((): unknown => clock.sleep(500));
  await openAccount(store, 1, 5, 6);
  const { stop, running } = start();
  await clock.advance(100);

  stop.abort();
  await Promise.all([running, clock.advance(400)]);

  expect(await relay.counts()).toEqual({ pending: 1, parked: 0 });
});

test('run outlasts a store that is down, and a logger that throws', async () => {
  const { store, clock, logger, handler, start } = setUp();
  const error = vi.spyOn(logger, 'error').mockImplementation(() => {
    throw new Error('The disk is full.');
  });
  await openAccount(store, 1, 5);
  store.failNext('find', new Error('The connection was lost.'), { times: 2 });

  start();
  await clock.advance(2000);

  expect(error).toHaveBeenCalledTimes(2);
  expect(handler).toHaveBeenCalledOnce();
});

test('each outbox of a store gets the events of its own aggregates', async () => {
  class Wallet extends Aggregate<number> {
    deposit(): this {
      this.raise({ type: 'Deposited' });
      return this;
    }
  }
  const audit = defineOutbox([Account], { Deposited: { amount: Number }, Viewed: {} }, { table: 'audit' });
  const audited = defineModel(Account, { id: Number, balance: Number }, { outboxes: [outbox, audit] });
  const store = new FakeStore([audited, outbox.model, audit.model, defineModel(Wallet, { id: Number })]);
  await store.repository(Account).save(new Account(1).deposit(5).view()).unwrap();
  await store.repository(Wallet).save(new Wallet(1).deposit()).unwrap();

  expect(await outbox.relay({ store, handlers() {} }).drain()).toBeSuccess(1);
  expect(await audit.relay({ store, handlers() {} }).drain()).toBeSuccess(2);
  expect(store.publishedEvents).toHaveLength(3);
});

/** A relay of a later version of the program, on the rows that `store` has. */
async function relayOfNextVersion(store: Store, events: any, handlers: OutboxHandler) {
  const next = defineOutbox([Account], events);
  const nextStore = new FakeStore([next.model]);
  for (const entry of await store.repository(outbox.model).find()) {
    const copy = Object.assign(Object.create(next.model.type.prototype), entry, { version: 0 });
    await nextStore.repository(next.model).save(copy).unwrap();
  }
  return next.relay({ store: nextStore, handlers, logger: new FakeLogger() });
}

test('a stored event still parses after an optional field is added', async () => {
  const { store, handler } = setUp();
  await openAccount(store, 1, 5);
  const events = { Deposited: { amount: Number, note: optional(String) } };

  await (await relayOfNextVersion(store, events, handler as never)).drain().unwrap();

  expect(handler.mock.lastCall?.[0]).toMatchObject({ amount: 5, note: { isNone: true } });
});

test.for([
  [{ Deposited: { amount: Number, note: String } }, 'no longer parses. note: Note cannot be empty.'],
  [{ Viewed: {} }, 'does not declare the event Deposited'],
] as const)('a stored event that no longer fits is parked, not lost', async ([events, message]) => {
  const { store } = setUp();
  await openAccount(store, 1, 5);
  const relay = await relayOfNextVersion(store, events, () => {});

  await relay.drain({ skipWaits: true });

  expect(await relay.listParked()).toMatchObject([
    { payload: '{"amount":5}', lastError: expect.stringContaining(message) },
  ]);
});
