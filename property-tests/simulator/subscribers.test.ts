import { Effect } from 'effect';
import { err } from 'neverthrow';
import { testDatabase } from 'trellis-kit/fakes/mikro-orm';
import { entitySchemas, MikroOrmStore } from 'trellis-kit/mikro-orm';
import { checkFaults, checkRaces, type ArrangeContext } from 'trellis-kit/property-tests';
import { expect, test } from 'vitest';
import { models, ward } from './test-support/ward.ts';

const subscribing = (subscriber: () => unknown) => (context: ArrangeContext) => {
  context.store.subscribe(subscriber);
  return ward(context);
};
const broken = () => JSON.parse('{');

test.for<[string, () => unknown, string]>([
  ['always returns a failure', () => err('no pager'), 'A subscriber of Left never succeeded'],
  [
    'returns a lazy Effect',
    () => Effect.sync(broken),
    'A subscriber of Left returned an Effect that has not',
  ],
])('checkFaults fails for a subscriber that %s', async ([, subscriber, message]) => {
  const check = checkFaults({ models, arrange: subscribing(subscriber), useCase: ({ leave }) => leave(1) });
  await expect(check).rejects.toThrow(message);
});

test('a subscriber may throw after a fault, but not during recover', async () => {
  const check = (onRecovery: () => unknown) =>
    checkFaults({
      models,
      async arrange(context: ArrangeContext) {
        const pager = { page: context.port('page', async () => undefined) as () => unknown };
        return { pager, ...(await subscribing(() => pager.page())(context)) };
      },
      useCase: ({ leave }) => leave(1),
      recover({ pager, leave }) {
        pager.page = onRecovery;
        return leave(2);
      },
      invariants: { any: () => true },
    });
  await check(() => undefined);
  await expect(check(broken)).rejects.toThrow('A subscriber of Left threw SyntaxError');
});

test('a check sees the subscribers of a real store on its database', async () => {
  await using database = await testDatabase({ entities: entitySchemas(models) });
  const check = (subscriber: () => unknown) =>
    checkRaces(
      {
        database,
        arrange({ logger }) {
          const store = new MikroOrmStore(database.orm, { logger });
          store.subscribe(subscriber);
          return ward({ store });
        },
        useCases: { first: ({ leave }) => leave(1), second: ({ leave }) => leave(2) },
      },
      { numRuns: 2 },
    );
  await check(() => undefined);
  await expect(check(broken)).rejects.toThrow('A subscriber of Left threw SyntaxError');
  await expect(check(() => err('no pager'))).rejects.toThrow('A subscriber of Left never succeeded');
});

test('what a subscriber returns is ignored unless it is a Result', () =>
  checkFaults({
    models,
    arrange: subscribing(() => new Response(null, { status: 500 })),
    useCase: ({ leave }) => leave(1),
  }));

test("a subscriber's failure goes to the logger that arrange receives", async () => {
  const logged: number[] = [];
  await checkFaults({
    models,
    arrange: (context: ArrangeContext) => subscribing(context.port('page', async () => undefined))(context),
    useCase: ({ leave }) => leave(1),
    invariants: { counted: ({ logger }) => logged.push(logger.entries.length) > 0 },
    faults: ['error'],
  });
  // Only the last run has its fault in the subscriber.
  expect(logged).toEqual([0, 0, 0, 1]);
});
