import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { EntityManager } from '@mikro-orm/core';
import { createTestClient } from 'trellis-kit/fakes';
import { testDatabase, type TestDatabase } from 'trellis-kit/fakes/mikro-orm';
import { createTest } from 'trellis-kit/fakes/vitest';
import { checkFaults, checkRaces, checkSequences, type SimulationOptions } from 'trellis-kit/property-tests';
import { describe, expect, onTestFinished } from 'vitest';
import { Author, config, like, likeAtomically, likesOf, Post, seed } from './blog.ts';

type UseCase = (em: EntityManager) => unknown;

export function race(
  database: TestDatabase,
  [first, second = first]: [UseCase, UseCase?],
  options: SimulationOptions = {},
) {
  const { em } = database.orm;
  return checkRaces(
    {
      database,
      arrange: () => seed(em),
      useCases: { first: () => first(em.fork()), second: () => second(em.fork()) },
    },
    { seed: 1, ...options },
  );
}

export const messageOf = (check: Promise<void>): Promise<string> =>
  check.then(
    () => 'It passed.',
    (error: Error) => error.message,
  );

/** What the checks do on either backend. `postgres` is undefined for SQLite. */
export function checksSuite(postgres: string | undefined): void {
  const test = createTest({ database: () => testDatabase(config, { postgres }) });

  describe('checkRaces', () => {
    test('finds a lost update with no invariant, shows its SQL, and replays it', async ({ database }) => {
      const message = await messageOf(race(database, [(em) => like(em, 1)]));

      expect(message).toContain('post[id=1].likes is 1, but would be 2');
      expect(message).toMatch(
        /1\. first:\n +`select .* from post .*` returned \{ id: 1, written_by: 1, likes: 0 \}/,
      );
      expect(message).toMatch(/`update post set likes = 1 where id = 1` changed 1 row/);
      const source = readFileSync(new URL('blog.ts', import.meta.url), 'utf8').split('\n');
      const lineOf = (verb: string) =>
        source[Number(new RegExp(`\`${verb} .*blog\\.ts:(\\d+)\\)`).exec(message)?.[1]) - 1];
      expect(lineOf('select'), message).toContain('em.findOneOrFail(Post, id)');
      expect(lineOf('update'), message).toContain('em.flush()');
      const path = /path: '(.*)'/.exec(message)?.[1];
      expect(await messageOf(race(database, [(em) => like(em, 1)], { path }))).toBe(message);
    });

    test('passes an atomic update', ({ database }) => race(database, [(em) => likeAtomically(em, 1)]));

    test("sees the statements of the ORM's query builder library", async ({ database }) => {
      // MikroORM 7 exposes Kysely, and 6 exposes knex. Neither goes through `connection.execute`.
      const likeDirectly = async (em: any) => {
        const db = em.getKysely?.();
        const posts = () => em.getKnex()('post').where('id', 1);
        const [{ likes }] = await (db?.selectFrom('post').selectAll().where('id', '=', 1).execute() ??
          posts());
        const change = { likes: likes + 1 };
        await (db?.updateTable('post').set(change).where('id', '=', 1).execute() ?? posts().update(change));
      };
      expect(await messageOf(race(database, [likeDirectly]))).toMatch(
        /likes is 1, but would be 2.*`update post/s,
      );
    });

    test('with a small budget, it first tries the schedules that delay a write', async ({ database }) => {
      const readThenLike = async (em: EntityManager) => {
        for (let left = 8; left > 0; left--) await em.count(Author);
        await like(em, 1);
      };
      // The second use case is too quick for the free run to find this race.
      for (const seed of [1, 2, 3]) {
        const check = race(database, [readThenLike, (em) => like(em, 1)], { seed, numRuns: 4 });
        expect(await messageOf(check)).toContain('likes is 1');
      }
    });

    test('follows a request through the test client', async ({ database }) => {
      const client = createTestClient((_request, response) => {
        void like(database.orm.em.fork(), 1).then(() => response.end());
      });
      expect(await messageOf(race(database, [() => client.post('/')]))).toContain(
        'likes is 1, but would be 2',
      );
    });

    test('explains the empty trace of requests to a listening server', async ({ database }) => {
      const { em } = database.orm;
      const server = createServer((_, response) => void like(em.fork(), 1).finally(() => response.end()));
      await once(server.listen(0, '127.0.0.1'), 'listening');
      onTestFinished(() => void server.close());
      const send = () => fetch(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
      const check = checkRaces({
        database,
        arrange: () => seed(em),
        useCases: { first: send, second: send },
        invariants: { 'liked once': async () => (await likesOf(em))[0] === 0 },
      });
      expect(await messageOf(check)).toMatch(/^checkRaces failed. No statement .* listening server/);
    });

    test('delayReplies finds a slow read that refills a cache in memory', async ({ database }) => {
      const { em } = database.orm;
      const check = (isFixed: boolean) =>
        checkRaces({
          database,
          delayReplies: true,
          arrange: () => seed(em).then(() => ({ likes: undefined as number | undefined, writes: 0 })),
          useCases: {
            async read(cache) {
              const { writes } = cache;
              const [likes] = await likesOf(em);
              if (!isFixed || cache.writes === writes) cache.likes = likes;
            },
            async write(cache) {
              await em.fork().transactional((fork) => likeAtomically(fork, 1));
              Object.assign(cache, { likes: undefined, writes: cache.writes + 1 });
            },
          },
          invariants: { fresh: ({ likes }) => likes !== 0 },
        });
      expect(await messageOf(check(false))).toMatch(/the reply to `select .*` arrived/);
      await check(true);
    });

    const signUp = (email: string) => async (em: EntityManager) => {
      const found = await em.findOne(Author, { email });
      const author = found ?? em.create(Author, { email, createdAt: new Date() });
      await em.flush();
      em.create(Post, { author, likes: email.length });
      await em.flush();
    };

    test('ignores generated ids and timestamps, but finds a duplicate row', async ({ database }) => {
      await race(database, [signUp('a'), signUp('bb')], { numRuns: 30 });
      expect(await messageOf(race(database, [signUp('a')]))).toMatch(/author.* but would be absent/);
    });

    test('names a use case that leaves a transaction open', async ({ database }) => {
      const forgetful = async (em: EntityManager) => em.begin().then(() => likeAtomically(em, 1));
      expect(await messageOf(race(database, [(em) => likeAtomically(em, 2), forgetful]))).toContain(
        'second ended with a transaction open',
      );
    });

    test('does not pass an app on another database', async ({ database }) => {
      await test.withFixtures(async ({ database: other }) => {
        expect(await messageOf(race(database, [() => other.orm.em.fork().count(Post)]))).toContain(
          'Fewer than two use cases sent a statement to the database',
        );
      });
    });

    test('rejects a database that it cannot use', async ({ database }) => {
      const useCases = { first: () => 1, second: () => 2 };
      const check = (given: unknown) => checkRaces({ database: given as never, arrange: () => 1, useCases });
      await expect(check(database.orm)).rejects.toThrow(
        'must be the object that testDatabase or testPool returned',
      );
      await expect(check(Promise.resolve(database))).rejects.toThrow('database is a promise. Await it first');
      const running = race(database, [(em) => likeAtomically(em, 1)]);
      await expect(check(database)).rejects.toThrow('another check is using its database');
      await running;
    });
  });

  describe('checkFaults', () => {
    const likeBoth = (em: EntityManager) => like(em, 1).then(() => like(em, 2));
    const faults = (database: TestDatabase, useCase: UseCase, more: object = {}) => {
      const { em } = database.orm;
      return checkFaults({ database, arrange: () => seed(em), useCase: () => useCase(em.fork()), ...more });
    };

    test('finds a missing transaction, and passes with one', async ({ database }) => {
      const message = await messageOf(faults(database, likeBoth));
      expect(message).toContain('post[id=2].likes is 0, where all would be 1');
      expect(message).toMatch(/`select .*` threw Error\("The connection was lost."\).* <- injected fault/);

      await faults(database, (em) => em.transactional(likeBoth));
    });

    test('a crash rolls back, and a commit can lose its reply', async ({ database }) => {
      const { em } = database.orm;
      const seen = new Set<string>();
      await faults(database, (fork) => fork.transactional(likeBoth), {
        invariants: { always: () => true },
        recover: async (_: unknown, { isSuccess }: { isSuccess: boolean }) => {
          seen.add(`${isSuccess} ${(await likesOf(em)).join()}`);
          // It would wait forever for a lock that the crashed transaction had kept.
          await likeBoth(em.fork());
        },
      });
      expect([...seen].sort()).toEqual(['false 0,0', 'false 1,1']);
    });

    test('finds that a retry after a lost commit counts twice', async ({ database }) => {
      const { em } = database.orm;
      const check = faults(database, (fork) => like(fork, 1), {
        recover: (_: unknown, { isFailure }: { isFailure: boolean }) => isFailure && like(em.fork(), 1),
        invariants: { 'liked once': async () => (await likesOf(em))[0] === 1 },
      });
      expect(await messageOf(check)).toMatch(/`commit` took effect, but threw/i);
    });
  });

  test('checkSequences finds a rejected command that wrote a row', async ({ database }) => {
    const { em } = database.orm;
    class TooPopular extends Error {}
    const limited = async (fork: EntityManager, id: number) => {
      await like(fork, id);
      if ((await fork.findOneOrFail(Post, id)).likes > 2) throw new TooPopular();
    };
    const check = (run: (id: number) => unknown) =>
      checkSequences(
        {
          database,
          arrange: () => seed(em),
          commands: { like: { input: [1, 2], run: (_, id) => run(id) } },
          expectedErrors: [TooPopular],
          maxSteps: 6,
        },
        { seed: 1, numRuns: 5 },
      );

    expect(await messageOf(check((id) => limited(em.fork(), id)))).toMatch(
      /like was rejected, but it made changes:\n {2}- post\[id=\d\]\.likes was 2 and is 3/,
    );
    await check((id) => em.fork().transactional((fork) => limited(fork, id)));
  });
}
