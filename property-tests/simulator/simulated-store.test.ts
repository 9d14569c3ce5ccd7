import type { AnyResult } from 'trellis-kit';
import { checkFaults, type ArrangeContext, type FaultKind } from 'trellis-kit/property-tests';
import { describe, expect, test } from 'vitest';
import { Account, models, openAccount, outbox } from '../../src/outbox/test-support/accounts.ts';

async function arrange(context: ArrangeContext) {
  await openAccount(context.store, 1, 5);
  return { ...context, accounts: context.store.repository(Account) };
}
type World = Awaited<ReturnType<typeof arrange>>;

const messageOf = (outcome: AnyResult): unknown =>
  outcome.isSuccess ? outcome.value : ((outcome.error as Error).message ?? 'rejected');

/** What `read` returns after each run. The first has no fault. */
async function afterEachRun(
  useCase: (world: World) => unknown,
  kind: FaultKind,
  read: (world: World, outcome: AnyResult) => unknown = (_, outcome) => messageOf(outcome),
) {
  const seen: unknown[] = [];
  await checkFaults({
    models,
    arrange,
    useCase,
    faults: [kind],
    invariants: { read: async (world, outcome) => seen.push(await read(world, outcome)) > 0 },
  });
  return seen;
}

test.for<[string, (world: World) => unknown, unknown]>([
  ['exists', ({ accounts }) => accounts.exists(1), true],
  [
    'summarize',
    async ({ accounts }) => (await accounts.summarize({ sum: ['balance'] }))[0]?.sum,
    { balance: 5 },
  ],
  ['delete', ({ accounts }) => accounts.delete(1).map(() => 'deleted'), 'deleted'],
])('%s works in a check, and can fail', async ([, useCase, answer]) => {
  expect(await afterEachRun(useCase, 'error')).toEqual([answer, 'The connection was lost.']);
});

describe('a save with outbox rows', () => {
  test('keeps the aggregate and its events when it loses its reply', async () => {
    const seen = await afterEachRun(
      ({ accounts }) => accounts.save(new Account(2).deposit(7)).map(() => 'saved'),
      'lostReply',
      async ({ store, accounts }, outcome) => [
        messageOf(outcome),
        await accounts.count(),
        await store.repository(outbox.model).count(),
      ],
    );
    expect(seen).toEqual([
      ['saved', 2, 2],
      ['The reply was lost.', 2, 2],
    ]);
  });

  test('can lose the reply that it was rejected', async () => {
    const duplicate = async ({ accounts }: World) =>
      (await accounts.save(new Account(1).deposit(7))).isFailure;
    expect(await afterEachRun(duplicate, 'lostReply')).toEqual([true, 'The reply was lost.']);
  });
});

test('the store lists only the events that were published after arrange', async () => {
  const seen = await afterEachRun(
    ({ accounts }) => accounts.save(new Account(2).deposit(7)),
    'error',
    ({ store }) => store.publishedEvents,
  );
  expect(seen).toEqual([[{ type: 'Deposited', amount: 7 }], []]);
});

test("delayNext waits on the check's clock", async () => {
  async function useCase({ store, accounts, clock }: World) {
    store.delayNext('count', 200);
    await accounts.count();
    return clock.now().toISOString();
  }
  expect(await afterEachRun(useCase, 'error')).toEqual([
    '2026-01-01T00:00:00.200Z',
    'The connection was lost.',
  ]);
});

test('subscribe rejects a class without a subscriber', async () => {
  const check = afterEachRun(({ store }) => store.subscribe(Account as never), 'error');
  await expect(check).rejects.toThrow(/threw TypeError.*subscribe/);
});
