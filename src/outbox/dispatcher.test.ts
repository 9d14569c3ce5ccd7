import { Errors } from 'trellis-kit';
import 'trellis-kit/matchers/vitest';
import { expect, test } from 'vitest';
import { openAccount, outbox } from './test-support/accounts.ts';
import { setUp } from './test-support/fake-relay.ts';

const lostRace = Errors.conflict('Another relay was first.');
const fail = () => Promise.reject(new Error('No.'));

test('the time that a claim takes is deducted from its lease', async () => {
  const { store, relay, clock, handler } = setUp(() => new Promise(() => {}), { lease: 1000 });
  await openAccount(store, 1, 5);
  store.delayNext('save', 600);

  const draining = relay.drain();
  await clock.advance(999);
  const [, { signal }] = handler.mock.lastCall!;
  expect(signal.aborted).toBe(false);
  await clock.advance(1);

  expect(signal.reason).toMatchObject({ name: 'TimeoutError' });
  expect(await draining).toBeFailure();
});

test('the handler is not called if the lease ended while the event was claimed', async () => {
  const { store, relay, clock, handler } = setUp(undefined, { lease: 1000 });
  await openAccount(store, 1, 5);
  store.delayNext('save', 1000);

  const [outcome] = await Promise.all([relay.drain(), clock.advance(1000)]);

  expect(outcome).toBeFailure({ detail: expect.stringContaining('within its lease') });
  expect(handler).not.toHaveBeenCalled();
});

test('an event that another relay claimed first is neither handled nor counted', async () => {
  const { store, relay, handler } = setUp();
  await openAccount(store, 1, 5);
  store.failNext('save', lostRace);

  expect(await relay.drain()).toBeSuccess(0);
  expect(handler).not.toHaveBeenCalled();
});

test('a claim that fails for another reason is an error, not a lost race', async () => {
  const { store, relay } = setUp();
  await openAccount(store, 1, 5);
  store.failNext('save', Errors.serviceUnavailable('The database is read-only.'));

  await expect(relay.drain()).rejects.toThrow('The outbox could not be updated. The database is read-only.');
});

test('an event that another relay deleted during the attempt counts as delivered', async () => {
  const { store, relay } = setUp(async (): Promise<unknown> => {
    const entries = store.repository(outbox.model);
    const [entry] = await entries.find();
    return entries.delete(entry!.id);
  });
  await openAccount(store, 1, 5);

  expect(await relay.drain()).toBeSuccess(1);
});

test('an event whose row could not be deleted is delivered again', async () => {
  const { store, relay, clock, handler } = setUp();
  await openAccount(store, 1, 5);
  store.failNext('delete', Errors.conflict('A deadlock.'));

  expect(await relay.drain()).toBeFailure({ detail: expect.stringContaining('A deadlock.') });
  await clock.advance(1000);

  expect(await relay.drain()).toBeSuccess(1);
  expect(handler).toHaveBeenCalledTimes(2);
});

test('the log says which event failed, and which was parked', async () => {
  const { store, relay, logger, handler } = setUp(fail, { maxAttempts: 2 });
  await openAccount(store, 1, 5);

  await relay.drain({ skipWaits: true });

  const eventId = handler.mock.lastCall![1].id;
  const fields = {
    err: new Error('No.'),
    eventId,
    event: 'Deposited',
    aggregateType: 'Account',
    aggregateId: '1',
  };
  expect(logger.entries).toEqual([
    { level: 'warn', message: expect.stringContaining('failed'), fields: { ...fields, attempt: 1 } },
    { level: 'error', message: expect.stringContaining('parked'), fields: { ...fields, attempt: 2 } },
  ]);
});

test('a relay that loses the race to park an event does not park it, or log that it did', async () => {
  const { store, relay, logger } = setUp(fail, { maxAttempts: 1 });
  await openAccount(store, 1, 5);
  store.failNext('save', lostRace, { after: 1 });

  await relay.drain();

  expect(logger.entries.map(({ level }) => level)).toEqual(['warn']);
  expect(await relay.counts()).toEqual({ pending: 1, parked: 0 });
});
