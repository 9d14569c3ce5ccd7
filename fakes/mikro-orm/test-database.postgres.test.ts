import { LockMode, type EntityManager } from '@mikro-orm/core';
import { Aggregate, defineModel } from 'trellis-kit';
import { testDatabase } from 'trellis-kit/fakes/mikro-orm';
import { createTest } from 'trellis-kit/fakes/vitest';
import { entitySchemas, MikroOrmStore } from 'trellis-kit/mikro-orm';
import { checkFaults, checkRaces } from 'trellis-kit/property-tests';
import { describe, expect, onTestFinished, vi } from 'vitest';
import { blindSpotsSuite } from './test-support/blind-spots.suite.ts';
import { config, like, likeAtomically, Post, seed } from './test-support/blog.ts';
import { backgroundWorkSuite } from './test-support/background-work.suite.ts';
import { checksSuite, messageOf, race } from './test-support/checks.suite.ts';
import { isolationSuite } from './test-support/isolation.suite.ts';
import { testDatabaseSuite } from './test-support/test-database.suite.ts';

const postgres = process.env.DATABASE_URL;

describe.skipIf(!postgres)('on PostgreSQL', () => {
  testDatabaseSuite(postgres);
  isolationSuite(postgres);
  checksSuite(postgres);
  blindSpotsSuite(postgres);
  backgroundWorkSuite(postgres);

  const test = createTest({ database: () => testDatabase(config, { postgres }) });

  test('a transaction does not prevent a lost update, and a row lock does', async ({ database }) => {
    const unlocked = (em: EntityManager) => em.transactional((fork) => like(fork, 1));
    const locked = (em: EntityManager) =>
      em.transactional(async (fork) => {
        await fork.findOneOrFail(Post, 1, { lockMode: LockMode.PESSIMISTIC_WRITE });
        await like(fork, 1);
      });
    const onReport = vi.fn();

    expect(await messageOf(race(database, [unlocked]))).toContain('likes is 1, but would be 2');
    await race(database, [locked], { onReport });

    expect(onReport.mock.calls[0]![0]).not.toHaveProperty('warning');
  });

  test("a deadlock is the server's own, and the trace shows the wait", async ({ database }) => {
    const inOrder = (ids: number[]) => (em: EntityManager) =>
      em.transactional(async (fork) => {
        for (const id of ids) await likeAtomically(fork, id);
      });

    const message = await messageOf(race(database, [inOrder([1, 2]), inOrder([2, 1])]));

    expect(message).toMatch(/The use cases deadlocked.*where id = 1` waits for a lock.*deadlock detected/s);
    await race(database, [inOrder([1, 2])]);
  });

  test('a use case that swallows a failed statement loses its transaction', async ({ database }) => {
    const { em } = database.orm;
    const useCase = () => em.fork().transactional((fork) => likeAtomically(fork, 1).catch(() => undefined));
    await expect(checkFaults({ database, arrange: () => seed(em), useCase })).rejects.toThrow(
      'changed nothing',
    );
  });

  test("it respects the app's schema option", async () => {
    const database = await testDatabase({ ...config, schema: 'blog' }, { postgres });
    onTestFinished(database.close);
    expect(await messageOf(race(database, [(em) => like(em, 1)]))).toContain('blog.post[id=1].likes');
  });

  test("the kit's own store can be raced", async () => {
    class Doctor extends Aggregate<number> {
      isOnCall = true;
    }
    const entities = entitySchemas([defineModel(Doctor, { id: Number, isOnCall: Boolean })]);
    const database = await testDatabase({ entities }, { postgres });
    onTestFinished(database.close);
    const store = new MikroOrmStore(database.orm);
    const doctors = store.repository(Doctor);
    const leave = (own: number, other: number, savesCover: boolean) => () =>
      store.transaction(() =>
        doctors
          .getById(other)
          .ensure(({ isOnCall }) => isOnCall, 'Nobody covers.')
          .bind((cover) => (savesCover ? doctors.save(cover) : doctors.getById(other)))
          .bind(() => doctors.getById(own))
          .bind((doctor) => doctors.save(Object.assign(doctor, { isOnCall: false }))),
      );
    const check = (savesCover: boolean) =>
      checkRaces(
        {
          database,
          arrange: () => Promise.all([1, 2].map((id) => doctors.save(new Doctor(id)).unwrap())),
          useCases: { first: leave(1, 2, savesCover), second: leave(2, 1, savesCover) },
          invariants: {
            'someone is on call': async () => (await doctors.find()).some(({ isOnCall }) => isOnCall),
          },
        },
        { numRuns: 40 },
      );

    await expect(check(false)).rejects.toThrow('"someone is on call" is broken');
    await check(true);
  });
});
