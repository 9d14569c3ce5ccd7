import { Errors, Result, shape, type Model, type ModelStore } from 'trellis-kit';
import { FakeClock, FakeLogger } from 'trellis-kit/fakes';
import 'trellis-kit/matchers/vitest';
import type { EventDelivery, RelayOptions } from 'trellis-kit/outbox';
import { arbitrary } from 'trellis-kit/property-tests';
import * as fc from 'fast-check';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { Account, models, openAccount, outbox } from './accounts.ts';
import { Line, Rate, richFields, richModels, richOutbox, Source, type Rich } from './rich-events.ts';

interface OpenedStore extends ModelStore {
  reset(): Promise<void>;
  close(): Promise<void>;
}

/** What an outbox does on every store. */
export function outboxSuite(open: (models: readonly Model[]) => OpenedStore | Promise<OpenedStore>): void {
  let store: OpenedStore;
  beforeAll(async () => {
    store = await open([...models, ...richModels]);
  });
  beforeEach(() => store.reset());
  afterAll(() => store.close());

  type Options = Partial<RelayOptions<{ type: 'Deposited'; amount: number }>>;
  /** `respond` decides how each attempt ends. */
  function setUp(
    respond: (amount: number, delivery: EventDelivery) => unknown = () => {},
    options?: Options,
  ) {
    const [clock, logger] = [new FakeClock(), new FakeLogger()];
    const attempts: number[] = [];
    const handlers: Options['handlers'] = ({ amount }, delivery) => {
      attempts.push(amount);
      return respond(amount, delivery);
    };
    const newRelay = () => outbox.relay({ store, clock, logger, handlers, ...options });
    return { clock, logger, attempts, newRelay, relay: newRelay(), accounts: store.repository(Account) };
  }
  const down = Result.failure(Errors.serviceUnavailable('The broker is down.'));

  describe('saving', () => {
    test('stores the declared events, and deletes each once it is delivered', async () => {
      const { relay, accounts, attempts } = setUp();
      await accounts.save(new Account(1).deposit(5).view().deposit(6)).unwrap();
      expect(await relay.counts()).toEqual({ pending: 2, parked: 0 });

      expect(await relay.drain()).toBeSuccess(2);

      expect(attempts).toEqual([5, 6]);
      expect(await store.repository(outbox.model).count()).toBe(0);
    });

    test('stores nothing for a rejected save, and the transaction can go on', async () => {
      const { relay, accounts, attempts } = setUp();
      await openAccount(store, 1);
      await store
        .transaction(async () => {
          expect(await accounts.save(new Account(1).deposit(5))).toBeFailure('conflict');
          return accounts.save(new Account(2).deposit(6));
        })
        .unwrap();
      expect(await accounts.save(new Account(1).deposit(7))).toBeFailure('conflict');

      await relay.drain().unwrap();
      expect(attempts).toEqual([6]);
    });

    test('a rollback removes the events, and saving again stores them once', async () => {
      const { relay, accounts, attempts } = setUp();
      const account = new Account(1).deposit(5);
      expect(await store.transaction(() => accounts.save(account).bind(() => down))).toBeFailure();
      expect(await relay.counts()).toEqual({ pending: 0, parked: 0 });

      await store.transaction(() => accounts.save(account).bind(() => accounts.save(account))).unwrap();

      await relay.drain().unwrap();
      expect(attempts).toEqual([5]);
    });

    test('stores the events of a deleted aggregate, unless the copy is stale', async () => {
      const { relay, accounts, attempts } = setUp();
      const account = await openAccount(store, 1, 1);
      const stale = await accounts.getById(1).unwrap();
      await accounts.save(account.deposit(2)).unwrap();

      expect(await accounts.delete(stale.deposit(9))).toBeFailure('conflict');
      await accounts.delete(account.deposit(3)).unwrap();

      await relay.drain().unwrap();
      expect(attempts).toEqual([1, 2, 3]);
    });

    test('an event that cannot be stored saves nothing', async () => {
      const { relay, accounts } = setUp();
      const account = new Account(1).deposit(5, 6);
      Object.assign(account.uncommittedEvents[1]!, { note: 'Hello' });

      await expect(accounts.save(account)).rejects.toThrow(
        'Cannot store the event Deposited of Account in the outbox: note is not declared in defineOutbox, so it would be lost.',
      );

      expect([await accounts.count(), await relay.counts()]).toEqual([0, { pending: 0, parked: 0 }]);
      expect(account.uncommittedEvents).toHaveLength(2);
    });

    test('value objects come back whole', async () => {
      const samples = await fc.sample(arbitrary(shape(richFields)), { numRuns: 25, seed: 1 });
      const events = samples.map((fields): Rich => ({ type: 'Rich', ...fields }));
      events.push({
        ...events[0]!,
        note: ` '; "\\ ? $1 returning 😀\n`,
        rate: Rate.create('1.123456789012345678'),
      });
      const source = events.reduce((each, event) => each.emit(event), new Source(1));
      await store.repository(Source).save(source).unwrap();
      const received: Rich[] = [];

      await richOutbox
        .relay({ store, handlers: (event) => received.push(event) })
        .drain()
        .unwrap();

      expect(received).toStrictEqual(events);
      expect(received.map(({ pin }) => pin.value)).toEqual(events.map(({ pin }) => pin.value));
      expect(received.flatMap(({ lines }) => lines)[0]).toBeInstanceOf(Line);
    });
  });

  describe('failed attempts', () => {
    test('are repeated with the same ID after a wait that doubles, up to its limit', async () => {
      const deliveries: [string, number, number][] = [];
      const { relay, clock } = setUp(
        (_, { id, attempt }) => {
          deliveries.push([id, attempt, (clock.now().getTime() - start) / 1000]);
          return attempt < 5 && down;
        },
        { maxRetryDelay: 5000 },
      );
      const start: number = clock.now().getTime();
      await openAccount(store, 1, 5);

      for (let second = 0; second < 15; second++, await clock.advance(1000)) await relay.drain();

      const id = deliveries[0]![0];
      expect(deliveries).toEqual([0, 1, 3, 7, 12].map((second, index) => [id, index + 1, second]));
    });

    test('park the event after the last, until it is retried', async () => {
      let isDown = true;
      const { relay, clock, logger, attempts } = setUp(() => isDown && down, { maxAttempts: 2 });
      await openAccount(store, 1, 5, 6);

      expect(await relay.drain({ skipWaits: true })).toBeFailure({
        detail: 'Deposited of Account 1 was not delivered. The broker is down.',
      });
      const [parked] = await relay.listParked();
      expect(parked).toEqual({
        id: expect.any(String),
        type: 'Deposited',
        aggregateType: 'Account',
        aggregateId: '1',
        payload: '{"amount":5}',
        attempts: 2,
        lastError: 'The broker is down.',
        parkedAt: clock.now(),
      });
      expect(await relay.counts()).toEqual({ pending: 1, parked: 1 });
      expect(logger.entries.map(({ level }) => level)).toEqual(['warn', 'error']);

      isDown = false;
      expect(await relay.drain({ skipWaits: true })).toBeSuccess(0);
      await relay.retry(parked!.id).unwrap();
      expect(await relay.drain()).toBeSuccess(2);
      expect(attempts).toEqual([5, 5, 5, 6]);
      expect(await relay.retry(parked!.id)).toBeFailure('notFound');
    });

    test('discarding a parked event releases the later ones', async () => {
      const { relay, attempts } = setUp(
        (amount) => {
          if (amount === 5) throw new Error(`\0\ud800${'x'.repeat(100_000)}`);
        },
        { maxAttempts: 1 },
      );
      await openAccount(store, 1, 5, 6);
      await relay.drain();
      const [parked] = await relay.listParked();
      expect(parked?.lastError).toMatch(/^Error: \uFFFD{2}x{991}$/);

      await relay.discard(parked!.id).unwrap();

      expect(await relay.drain()).toBeSuccess(1);
      expect(attempts).toEqual([5, 6]);
      expect(await relay.discard('not an ID')).toBeFailure('notFound');
    });
  });

  describe('order', () => {
    test("a failing event holds back its own aggregate's events, and no others", async () => {
      const { relay, attempts } = setUp((amount) => amount === 1 && down);
      await openAccount(store, 1, ...Array.from({ length: 205 }, (_, index) => index + 1));
      await openAccount(store, 2, 1000);

      expect(await relay.drain()).toBeFailure();

      expect(attempts).toEqual([1, 1000]);
    });

    test('it survives deleting the aggregate and reusing its ID', async () => {
      const { relay, accounts, attempts } = setUp();
      const account = await openAccount(store, 1, 1);
      await accounts.save(account.deposit(2, 3)).unwrap();
      await accounts.delete(1).unwrap();
      await openAccount(store, 1, 4);

      await relay.drain().unwrap();

      expect(attempts).toEqual([1, 2, 3, 4]);
    });

    test('three relays beside four writers deliver each event once, in order', async () => {
      const { newRelay, relay, accounts, attempts } = setUp();
      const ids = [100, 200, 300, 400];
      const amountsOf = (id: number) => Array.from({ length: 8 }, (_, index) => id + index);
      let isWriting = true;
      const relaying = [1, 2, 3].map(async () => {
        for (const own = newRelay(); isWriting;) await own.drain().unwrap();
      });

      await Promise.all(
        ids.map(async (id) => {
          const account = new Account(id);
          for (const amount of amountsOf(id)) await accounts.save(account.deposit(amount)).unwrap();
        }),
      ).finally(() => (isWriting = false));
      await Promise.all(relaying);
      await relay.drain().unwrap();

      for (const id of ids)
        expect(attempts.filter((each) => each - (each % 100) === id)).toEqual(amountsOf(id));
    });
  });

  test('a leased event is left alone until its lease ends', async () => {
    let finish: ((outcome: unknown) => void) | undefined;
    const slow = setUp(() => new Promise((resolve) => (finish = resolve)));
    const other = setUp();
    await openAccount(store, 1, 5, 6);
    const draining = slow.relay.drain();
    await expect.poll(() => finish, { interval: 5, timeout: 30_000 }).toBeDefined();

    await other.clock.advance(29_999);
    expect(await other.relay.drain()).toBeSuccess(0);
    await other.clock.advance(1);
    expect(await other.relay.drain()).toBeSuccess(2);

    // The late failure must not bring the event back.
    finish!(down);
    await draining;
    expect(other.attempts).toEqual([5, 6]);
    expect(await other.relay.counts()).toEqual({ pending: 0, parked: 0 });
  });
}
