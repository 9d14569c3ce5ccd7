import { Aggregate, defineModel, listOf, omittable, RequiredString, type DomainEvent } from 'trellis-kit';
import { FakeLogger, FakeStore } from 'trellis-kit/fakes';
import { defineOutbox } from 'trellis-kit/outbox';
import { Money } from 'trellis-kit/primitives';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { Account, accountModel, models, outbox } from './test-support/accounts.ts';

const define = defineOutbox as (...input: unknown[]) => unknown;

test.for<[unknown[], string]>([
  [[Account, { Viewed: {} }], 'a list of classes that extend Aggregate'],
  [[[accountModel], { Viewed: {} }], 'a list of classes that extend Aggregate'],
  [[[], { Viewed: {} }], 'a list of classes that extend Aggregate'],
  [[[Account, undefined], { Viewed: {} }], 'a list of classes that extend Aggregate'],
  [[[Account], {}], 'must have the fields of each event'],
  [[[Account], { Viewed: { type: String } }], 'leave type out'],
  [[[Account], { Viewed: { by: { name: z.string() } } }], 'by.name has a type that cannot be stored exactly'],
  [[[Account], { Viewed: { by: omittable(String) } }], 'omittable'],
  [[[Account], { Viewed: {} }, { name: 'events' }], 'defineOutbox has no option "name"'],
])('a bad declaration is rejected (%#)', ([input, message]) => {
  expect(() => define(...input)).toThrow(message);
});

test.for<[object, string]>([
  [{ store: new FakeStore([]) }, 'Add outbox.model to its models.'],
  [{ store: undefined }, 'needs a store'],
  [{ handlers: {} }, 'needs a function for Deposited'],
  [{ handlers: { Deposited() {}, Viewed() {} } }, 'There is a handler for Viewed, but'],
  [{ delays: { Viewed: 1 } }, 'delays has no option "Viewed"'],
  [{ delays: { Deposited: -1 } }, 'delays.Deposited must be'],
  [{ lease: 0 }, 'lease must be a number of milliseconds from 1'],
  [{ pollInterval: 4e10 }, 'pollInterval must be a number of milliseconds from 1 up to one year'],
  [{ handlers: undefined }, 'needs a function for Deposited'],
  [{ retryDelay: '5' }, 'retryDelay must be'],
  [{ maxAttempts: Infinity }, 'maxAttempts must be a whole number'],
  [{ retries: 3 }, 'has no option "retries"'],
])('bad relay options are rejected (%#)', ([options, message]) => {
  expect(() => outbox.relay({ store: new FakeStore(models), handlers() {}, ...options })).toThrow(message);
});

test('a store cannot have an aggregate without the outbox that its model names', () => {
  expect(() => new FakeStore([accountModel])).toThrow(
    "The model of Account has an outbox (table outbox), but the store does not, so its events would be lost. Add outbox.model to the store's models.",
  );
});

test('a store with an outbox rejects a model of its aggregates that does not name it', () => {
  class Savings extends Account {}
  for (const type of [Account, Savings]) {
    expect(() => new FakeStore([defineModel(type, { id: Number, balance: Number }), outbox.model])).toThrow(
      `An outbox (table outbox) stores the events of ${type.name}, but the model of ${type.name} does not name it. Add { outboxes: [outbox] }`,
    );
  }
});

test('a worker can have the outbox alone', async () => {
  expect(
    await outbox
      .relay({ store: new FakeStore([outbox.model]), handlers() {} })
      .drain()
      .unwrap(),
  ).toBe(0);
});

test.for<[unknown, string]>([
  [outbox, 'outboxes must be a list of what defineOutbox returns'],
  [[outbox.model], 'outboxes must be a list of what defineOutbox returns'],
  [[{ model: accountModel }], 'outboxes must be a list of what defineOutbox returns'],
  [[undefined], 'outboxes must be a list of what defineOutbox returns'],
  [[outbox], 'its outbox (table outbox) was not defined for Other. Add the class to defineOutbox'],
])('a model rejects bad outboxes (%#)', ([outboxes, message]) => {
  class Other extends Aggregate<number> {}
  expect(() => defineModel(Other, { id: Number }, { outboxes } as never)).toThrow(message);
});

test('run needs a signal', async () => {
  const relay = outbox.relay({ store: new FakeStore(models), handlers() {} });
  await expect(relay.run({} as never)).rejects.toThrow('needs an AbortSignal to stop it');
});

class Untyped extends Aggregate<number> {
  emit(event: object): this {
    this.raise(event as DomainEvent);
    return this;
  }
}
const untyped = defineOutbox([Untyped], { Paid: { total: Money }, Noted: { notes: listOf(String) } });
const openStore = () =>
  new FakeStore([defineModel(Untyped, { id: Number }, { outboxes: [untyped] }), untyped.model]);

test.for<[object, string]>([
  [{ type: 'Paid', total: 5 }, 'Paid of Untyped in the outbox: total is 5, but the model declares Money.'],
  [{ type: 'Paid' }, 'total is undefined'],
  [{ type: 'Noted', notes: Array(20).fill('x'.repeat(60_000)) }, 'longer than 1,000,000 characters'],
])('an event that does not fit its declaration is rejected (%#)', async ([event, message]) => {
  await expect(openStore().repository(Untyped).save(new Untyped(1).emit(event))).rejects.toThrow(message);
});

test('an event is stored as it was when the save began', async () => {
  const [store, notes, received] = [openStore(), ['first'], [] as unknown[]];
  const saving = store.repository(Untyped).save(new Untyped(1).emit({ type: 'Noted', notes }));
  notes.push('second');
  await saving.unwrap();

  await untyped.relay({ store, handlers: (event) => received.push(event) }).drain();

  expect(received).toEqual([{ type: 'Noted', notes: ['first'] }]);
});

test('one outbox serves several classes, and keeps aggregates with long, similar IDs apart', async () => {
  class Path extends RequiredString('Path', { maxLength: 300 }) {}
  class Page extends Aggregate<Path, { type: 'Viewed' }> {
    view(): this {
      this.raise({ type: 'Viewed' });
      return this;
    }
  }
  const views = defineOutbox([Account, Page], { Viewed: {} });
  const store = new FakeStore([
    defineModel(Account, { id: Number, balance: Number }, { outboxes: [views] }),
    defineModel(Page, { id: Path }, { outboxes: [views] }),
    views.model,
  ]);
  const [stuck, other] = ['a'.repeat(250) + 1, 'a'.repeat(250) + 2];
  await store.repository(Account).save(new Account(1).view()).unwrap();
  for (const id of [stuck, other])
    await store
      .repository(Page)
      .save(new Page(Path.create(id)).view())
      .unwrap();
  const delivered: string[] = [];

  await views
    .relay({
      store,
      logger: new FakeLogger(),
      handlers(_, { aggregateId }) {
        if (aggregateId === stuck) throw new Error('No.');
        delivered.push(aggregateId);
      },
    })
    .drain();

  expect(delivered).toEqual(['1', other]);
});

test('a secret reaches the handler, but is not shown with a parked event', async () => {
  class Token extends RequiredString('Token', { secret: true }) {}
  const invitations = defineOutbox([Untyped], { Invited: { token: Token }, Viewed: {} });
  const store = new FakeStore([
    defineModel(Untyped, { id: Number }, { outboxes: [invitations] }),
    invitations.model,
  ]);
  const [logger, received] = [new FakeLogger(), [] as string[]];
  const relay = invitations.relay({
    store,
    logger,
    maxAttempts: 1,
    handlers(event) {
      if (event.type === 'Invited') received.push(event.token.value);
      throw new Error('No.');
    },
  });
  await store
    .repository(Untyped)
    .save(new Untyped(1).emit({ type: 'Invited', token: Token.create('s3cret') }))
    .unwrap();

  await relay.drain();

  expect(received).toEqual(['s3cret']);
  const [parked, rows] = [await relay.listParked(), await store.repository(invitations.model).find()];
  expect(parked).toHaveLength(1);
  expect(JSON.stringify([parked, rows, logger.entries])).not.toContain('s3cret');
});
