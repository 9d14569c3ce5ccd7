import { defineConfig, type EntityManager, type MikroORM } from '@mikro-orm/postgresql';
import type pg from 'pg';
import { RequiredInt, type AnyResult } from 'trellis-kit';
import { testDatabase } from 'trellis-kit/fakes/mikro-orm';
import { testPool } from 'trellis-kit/fakes/pg';
import { createTest, type TrellisTest } from 'trellis-kit/fakes/vitest';
import { checkFaults, checkRaces, checkSequences, type Stage } from 'trellis-kit/property-tests';
import { expectTypeOf, test } from 'vitest';

class Quantity extends RequiredInt('Quantity') {}
class Taken extends Error {
  readonly seat = 'A1';
}
class Seats {
  readonly #taken: string[] = [];

  async take(seat: string) {
    return this.#taken.push(seat);
  }
}

test('a port keeps its type, and outcomes include the expected errors', async () => {
  const check = checkRaces({
    arrange: ({ port }) => port('seats', new Seats()),
    useCases: { first: (seats) => seats.take('A1'), second: (seats) => seats.take('A2').then(String) },
    expectedErrors: [Taken],
    invariants: {
      typed(seats, { first, second }) {
        expectTypeOf(seats).toEqualTypeOf<Seats>();
        expectTypeOf(first).toEqualTypeOf<number | Taken>();
        expectTypeOf(second).toEqualTypeOf<string | Taken>();
        return true;
      },
    },
  });
  expectTypeOf(check).toEqualTypeOf<Promise<void>>();
});

test('an arrange that takes a Stage still fits, and faults are checked', async () => {
  await checkFaults({
    arrange: (stage: Stage) => stage.clock,
    useCase: (clock) => clock.sleep(1),
    recover: (_clock, outcome) => expectTypeOf(outcome).toEqualTypeOf<AnyResult>(),
    // @ts-expect-error There is no such fault.
    faults: ['timeout'],
  });
});

test("a command's input follows its source, also from an async function", async () => {
  await checkSequences({
    input: Quantity,
    arrange: ({ input }) => ({ ids: [input.value] }),
    commands: {
      place: {
        input: { id: ['a', 'b'], quantity: Quantity },
        run: (_world, order) => expectTypeOf(order).toEqualTypeOf<{ id: string; quantity: Quantity }>(),
      },
      cancel: {
        input: async ({ ids }: { ids: number[] }) => ids,
        run: (_world, id) => expectTypeOf(id).toEqualTypeOf<number>(),
      },
    },
  });
});

test("a test database has the types of the app's driver", async () => {
  const config = defineConfig({ entities: [], dbName: 'app' });
  const database = await testDatabase(config, { setup: (orm) => orm.em.getKysely() });
  expectTypeOf(database.orm).toExtend<MikroORM>();
  expectTypeOf(database.orm.em.fork()).toExtend<EntityManager>();

  const withPool = createTest({ database: () => testPool({ postgres: undefined }) });
  withPool('has it', ({ database: { pool } }) => void expectTypeOf(pool).toEqualTypeOf<pg.Pool>());
  expectTypeOf(withPool).toExtend<TrellisTest>();
  // @ts-expect-error Without the option, there is no such fixture.
  createTest()('lacks it', ({ database: absent }) => absent);
  // @ts-expect-error A check needs the database, not its ORM.
  await checkFaults({ database: database.orm, arrange: () => 1, useCase: () => 1 });
});

test('checkSequences infers the world when its invariants were declared beforehand', async () => {
  const invariants = { 'has seats': (world: { seats: Seats }) => world.seats instanceof Seats };
  await checkSequences({
    arrange: ({ port }) => ({ seats: port('seats', new Seats()), row: 'A' }),
    commands: { take: { run: ({ row }) => expectTypeOf(row).toEqualTypeOf<string>() } },
    invariants,
  });
  await checkSequences({
    arrange: ({ clock }) => ({ clock }),
    commands: {},
    // @ts-expect-error This world has no seats.
    invariants,
  });
});

test('checkRaces and checkFaults infer the world beside functions that were declared beforehand', async () => {
  const take = (world: { seats: Seats }) => world.seats.take('A1');
  const invariants = { 'has seats': (world: { seats: Seats }) => world.seats instanceof Seats };
  await checkRaces({
    arrange: async ({ port }) => ({ seats: port('seats', new Seats()), row: 'A' }),
    useCases: { first: take, second: ({ row }) => row },
    state: take,
    invariants: {
      ...invariants,
      typed(_world, outcomes) {
        expectTypeOf(outcomes).toEqualTypeOf<{ readonly first: number; readonly second: string }>();
        return true;
      },
    },
  });
  await checkFaults({
    input: Quantity,
    arrange: ({ port, input }) => ({ seats: port('seats', new Seats()), input }),
    useCase: take,
    recover: ({ input }) => expectTypeOf(input).toEqualTypeOf<Quantity>(),
    invariants,
  });
  // @ts-expect-error This world has no seats.
  await checkRaces({ arrange: ({ clock }) => ({ clock }), useCases: { first: take, second: take } });
  // @ts-expect-error Nor has this one.
  await checkFaults({ arrange: ({ clock }) => ({ clock }), useCase: take });
});

test('arrange may come after functions that do not read the world', async () => {
  await checkRaces({ useCases: { first: (_) => 1, second: (_) => 2 }, arrange: ({ clock }) => clock });
  await checkFaults({ useCase: (_) => 1, arrange: ({ clock }) => clock });
});
