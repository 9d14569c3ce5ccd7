import { Errors, Result } from 'trellis-kit';
import 'trellis-kit/matchers/vitest';
import { MikroOrmStore, tryFlush } from 'trellis-kit/mikro-orm';
import { describe, expect, test } from 'vitest';
import { schemas, Shelf } from '../own-entities/test-support/shelves.ts';
import { databaseUrl, IS_ORM_6, ledger, Note, note, openPostgres, openStore } from './test-support/ledger.ts';

const LOCK_NOTES = 'lock table $schema.note';
const WAITING = { state: 'active', wait_event_type: 'Lock' };
const POLL = { timeout: 10_000 };
const reason = new Error('Stopped.');

describe('query_timeout', () => {
  const pg = { query_timeout: 1000 };

  test('a transaction that times out is never committed, and the next save is', async () => {
    const { store, notes, ledgers, holding, ids, busy } = await openStore({ pg });

    await holding(LOCK_NOTES, async () => {
      const saving = store.transaction(() => ledgers.save(ledger(7)).bind(() => notes.save(note(1))));
      await expect(saving).rejects.toThrow('Query read timeout');
    });
    await notes.save(note(2)).unwrap();
    expect(await ids('note')).toEqual([2]);
    await ledgers.save(ledger(3, 'a')).unwrap();

    expect([await ids('ledger'), await busy()]).toEqual([[3], []]);
  });

  test.for(['save', 'count'] as const)('a %s that times out is cancelled on the server', async (call) => {
    const { notes, holding, ids, busy } = await openStore({ pg });

    await holding(LOCK_NOTES, async () => {
      await expect(call === 'save' ? notes.save(note(1)) : notes.count()).rejects.toThrow(
        'Query read timeout',
      );
      await expect.poll(busy, POLL).toEqual([]);
    });

    expect([await notes.count(), await ids('note')]).toEqual([0, []]);
  });

  test('a transaction cannot commit after a nested one has timed out', async () => {
    const { store, notes, ledgers, holding, ids } = await openStore({ pg });

    const saving = store.transaction(async () => {
      await ledgers.save(ledger(7)).unwrap();
      await holding(LOCK_NOTES, () =>
        expect(store.transaction(() => notes.save(note(1)))).rejects.toThrow('Query read timeout'),
      );
      return Result.success();
    });

    await expect(saving).rejects.toThrow('cannot go on');
    expect([await notes.count(), await ids('ledger')]).toEqual([0, []]);
  });

  test.runIf(IS_ORM_6)('a flush that times out does not swallow the next one', async () => {
    const { orm, holding, ids } = await openPostgres({ pg, entities: schemas() });
    const flush = (id: number) => tryFlush(orm.em.fork().persist(new Shelf(id, 'top')));

    await holding('lock table $schema.shelf', () => expect(flush(1)).rejects.toThrow('Query read timeout'));
    await flush(2).unwrap();

    expect(await ids('shelf')).toEqual([2]);
  });

  test.skipIf(IS_ORM_6)(
    "a connection from the application's own pool is reused only after it has rolled back",
    async () => {
      // By a variable, because MikroORM 6 does not install Kysely.
      const [{ PostgresDialect }, { Pool }] = await Promise.all(['kysely', 'pg'].map((name) => import(name)));
      const pool = new Pool({ connectionString: databaseUrl(), max: 1, ...pg });
      const driverOptions = () => new PostgresDialect({ pool });
      const { store, notes, ledgers, holding, ids } = await openStore({ orm: { driverOptions } });

      await holding(LOCK_NOTES, async () => {
        const saving = store.transaction(() => ledgers.save(ledger(7)).bind(() => notes.save(note(1))));
        await expect(saving).rejects.toThrow('Query read timeout');
        await ledgers.save(ledger(2)).unwrap();
      });

      expect([await ids('ledger'), await ids('note')]).toEqual([[2], []]);
    },
  );
});

describe('an abort', () => {
  test('cancels saves that fill the pool, and frees their locks and connections', async () => {
    const { store, notes, ledgers, holding, ids, busy } = await openStore({ poolSize: 4 });
    await notes.save(note(1, 'old')).unwrap();
    const copies = await Promise.all(Array.from({ length: 9 }, () => notes.getById(1).unwrap()));
    const controller = new AbortController();

    await holding('select * from $schema.note for update', async () => {
      const saves = copies.map((copy, id) =>
        store.transaction(() => ledgers.save(ledger(id)).bind(() => notes.save(copy)), {
          signal: controller.signal,
        }),
      );
      const outcomes = Promise.allSettled(saves);
      await expect.poll(busy, POLL).toEqual(Array(4).fill(WAITING));
      controller.abort(reason);

      expect(await outcomes).toEqual(Array(9).fill({ status: 'rejected', reason }));
      await expect.poll(busy, POLL).toEqual([]);
      await ledgers.save(ledger(0)).unwrap();
    });

    expect([await ids('ledger'), (await notes.getById(1).unwrap()).version]).toEqual([[0], 1]);
  });

  test.for(['save', 'delete', 'find'] as const)('cancels a %s', async (call) => {
    const { notes, ledgers, holding, ids, busy } = await openStore();
    await notes.save(note(1)).unwrap();
    const controller = new AbortController();
    const options = { signal: controller.signal };
    const calls = {
      save: () => notes.save(note(2), options),
      delete: () => notes.delete(1, options),
      find: () => notes.find(undefined, options),
    };

    await holding(LOCK_NOTES, async () => {
      const outcome = Promise.allSettled([calls[call]()]);
      await expect.poll(busy, POLL).toEqual([WAITING]);
      controller.abort(reason);
      expect(await outcome).toEqual([{ status: 'rejected', reason }]);
      await expect.poll(busy, POLL).toEqual([]);
      expect(await ledgers.count()).toBe(0);
    });

    expect(await ids('note')).toEqual([1]);
  });

  test('of a nested transaction lets the outer one commit', async () => {
    const { store, notes, ledgers, holding, ids, busy } = await openStore();
    const controller = new AbortController();

    const outcome = store.transaction(async () => {
      await ledgers.save(ledger(1)).unwrap();
      return holding(LOCK_NOTES, async () => {
        const work = () => ledgers.save(ledger(2)).bind(() => notes.save(note(1)));
        const nested = Promise.allSettled([store.transaction(work, { signal: controller.signal })]);
        await expect.poll(busy, POLL).toEqual([WAITING]);
        controller.abort(reason);
        expect(await nested).toEqual([{ status: 'rejected', reason }]);
        await expect.poll(busy, POLL).not.toContainEqual(WAITING);
        return ledgers.save(ledger(3));
      });
    });

    expect(await outcome).toBeSuccess();
    expect([await ids('ledger'), await ids('note')]).toEqual([[1, 3], []]);
  });
});

test('a connection that the server closes while it is idle is replaced', async () => {
  const { sql, name, notes } = await openStore();
  await notes.save(note(1)).unwrap();

  await sql(
    `select pg_terminate_backend(pid, 5000) from pg_stat_activity where application_name = '${name}'`,
  );

  await expect.poll(() => notes.count(), POLL).toBe(1);
});

test('a connection that other code left inside a transaction is not used', async () => {
  const { orm, name, notes, ids } = await openStore();
  await orm.em
    .getConnection()
    .execute(`begin; insert into ${name}.note (id, text, version) values (7, '', 1)`);

  await notes.save(note(2)).unwrap();

  expect(await ids('note')).toEqual([2]);
});

test.for(['commit', 'rollback', 'release savepoint', 'rollback to savepoint'])(
  'nothing is left open when an onQuery hook throws on %s',
  async (command) => {
    let isArmed = true;
    const onQuery = (sql: string) => {
      if (isArmed && sql.replace(/ trellis_\d+$/, '') === command) throw new Error('The hook failed.');
      return sql;
    };
    const { store, notes, ids, busy } = await openStore({ orm: { onQuery } });
    const failure = Result.failure(Errors.domain('No.'));

    const [outcome] = await Promise.allSettled([
      store.transaction(async () => {
        await notes.save(note(7)).unwrap();
        await store.transaction(() => notes.save(note(8)).bind(() => failure));
        return command === 'rollback' ? failure : Result.success();
      }),
    ]);
    isArmed = false;
    await notes.save(note(2)).unwrap();

    expect(outcome?.status).toBe(command === 'rollback' ? 'fulfilled' : 'rejected');
    expect(await ids('note')).toEqual([2]);
    await expect.poll(busy, POLL).toEqual([]);
  },
);

test.skipIf(IS_ORM_6)("the store's connections are set up by onCreateConnection", async () => {
  const onCreateConnection = (connection: { executeQuery(query: object): Promise<unknown> }) =>
    connection.executeQuery({ sql: 'set default_transaction_read_only = on', parameters: [] });
  const { notes } = await openStore({ orm: { onCreateConnection } });

  await expect(notes.save(note(1))).rejects.toThrow('read-only transaction');
});

describe.for(['repeatable\\ read', 'serializable'])('with default_transaction_isolation=%s', (level) => {
  const pg = { options: `-c default_transaction_isolation=${level}` };

  test.for([
    ['save', 'update $schema.note set version = 2', { error: { metadata: { reason: 'stale' } } }],
    ['save', 'delete from $schema.note', { error: { metadata: { reason: 'stale' } } }],
    ['delete', 'update $schema.note set version = 2', { isSuccess: true }],
    ['delete', 'delete from $schema.note', { error: { kind: 'notFound' } }],
  ] as const)('a %s that waits for "%s" has the usual outcome', async ([call, statement, expected]) => {
    const { notes, holding, busy } = await openStore({ pg });
    const saved = note(1);
    await notes.save(saved).unwrap();

    const [outcome] = await holding(statement, async () => {
      const waiting = call === 'save' ? notes.save(saved) : notes.delete(1);
      await expect.poll(busy, POLL).toEqual([WAITING]);
      return [waiting];
    });

    expect(await outcome).toMatchObject(expected);
  });
});

describe('inside em.transactional', () => {
  test('the store commits on a connection of its own', async () => {
    const { orm, notes, ids } = await openStore({ poolSize: 2 });

    const outer = orm.em.fork().transactional(async () => {
      await notes.save(note(1)).unwrap();
      throw reason;
    });

    await expect(outer).rejects.toBe(reason);
    expect(await ids('note')).toEqual([1]);
  });

  test('the store throws if the pool has only one connection', async () => {
    const { orm } = await openPostgres();
    const notes = new MikroOrmStore(orm).repository(Note);

    const outer = orm.em
      .fork()
      .transactional(() => notes.count(undefined, { signal: AbortSignal.timeout(5000) }));

    await expect(outer).rejects.toThrow('Cannot use the store inside em.transactional()');
  });
});
