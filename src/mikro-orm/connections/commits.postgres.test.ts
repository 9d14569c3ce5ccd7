import { Result } from 'trellis-kit';
import 'trellis-kit/matchers/vitest';
import { expect, test, vi } from 'vitest';
import { databaseUrl, IS_ORM_6, note, openStore } from './test-support/ledger.ts';

/** Saves a note in a transaction that PostgreSQL will answer with a rollback, and returns what that throws. */
async function commitSpoiled(options?: Parameters<typeof openStore>[0]) {
  const { orm, store, notes, ids } = await openStore(options);
  const execute = vi.spyOn(orm.em.getConnection(), 'execute');
  const unsaved = note(1);

  const saving = store.transaction(async () => {
    await notes.save(unsaved).unwrap();
    // Other code, such as an instrumentation hook, runs a failing statement on the same connection.
    const context = execute.mock.lastCall?.[3];
    await expect(orm.em.getConnection().execute('select 1 / 0', [], 'all', context)).rejects.toThrow();
    return Result.success();
  });

  const thrown = await saving.then(() => 'It committed.', String);
  expect([await ids('note'), unsaved.version]).toEqual([[], 0]);
  expect(await notes.save(unsaved)).toBeSuccess();
  return thrown;
}

test('a commit that PostgreSQL turns into a rollback throws', async () => {
  expect(await commitSpoiled()).toContain('Nothing was saved');
});

test.skipIf(IS_ORM_6)("it also throws on the application's own pool, which hides the answer", async () => {
  // By a variable, because MikroORM 6 does not install Kysely.
  const [{ PostgresDialect }, { Pool }] = await Promise.all(['kysely', 'pg'].map((name) => import(name)));
  const pool = new Pool({ connectionString: databaseUrl(), max: 1 });

  const thrown = await commitSpoiled({ orm: { driverOptions: () => new PostgresDialect({ pool }) } });

  expect(thrown).toContain('current transaction is aborted');
});

test('a commit that the server rejects is a failure, not an unknown outcome', async () => {
  const { sql, notes, ids } = await openStore();
  await sql('alter table $schema.note add unique (text) deferrable initially deferred');
  await notes.save(note(1, 'same')).unwrap();

  expect(await notes.save(note(2, 'same'))).toBeFailure('conflict');

  await notes.save(note(3, 'other')).unwrap();
  expect(await ids('note')).toEqual([1, 3]);
});

test('an error that the server raises at the commit does not call the outcome unknown', async () => {
  const { sql, notes } = await openStore();
  await sql(`create function $schema.fail() returns trigger language plpgsql as 'begin raise ''No.''; end'`);
  await sql(`create constraint trigger late after insert on $schema.note deferrable initially deferred
    for each row execute function $schema.fail()`);

  await expect(notes.save(note(1))).rejects.toThrow(/No\.$/);
});
