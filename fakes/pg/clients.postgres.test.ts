// Less common ways to use a node-postgres client, and what a test may leave behind on one.
import pg from 'pg';
import { testPool } from 'trellis-kit/fakes/pg';
import { createTest } from 'trellis-kit/fakes/vitest';
import { checkRaces } from 'trellis-kit/property-tests';
import { describe, expect, onTestFinished } from 'vitest';

const postgres = process.env.DATABASE_URL!;
const TABLE = 'create table counter (n int not null); insert into counter values (0)';
const test = createTest({ database: () => testPool({ postgres, setup: (pool) => pool.query(TABLE) }) });

/** Reads one row and leaves its portal open, as pg-cursor does between two reads. */
function openCursor(client: pg.PoolClient): Promise<void> {
  return new Promise((resolve) => {
    const cursor = new pg.Query({ text: 'select * from counter, generate_series(1, 9)', rows: 1 } as never);
    client
      .query(Object.assign(cursor, { handlePortalSuspended: () => resolve() }))
      .on('error', () => undefined);
  });
}

describe.skipIf(!postgres)('a client', () => {
  test('may run a prepared statement by its name alone', async ({ database }) => {
    const client = await database.pool.connect();
    const text = 'update counter set n = $1';

    await client.query({ name: 'set', text, values: [1] });
    await client.query({ name: 'set', values: [2] } as pg.QueryConfig);
    client.release();

    expect(database.queries).toEqual([text, text]);
  });

  test.for(['select 1', 'begin'])(
    'with a cursor left open after "%s" is reset',
    async (sql, { database }) => {
      await database.pool.query('update counter set n = 1');
      const client = await database.pool.connect();
      await client.query(sql);
      await openCursor(client);

      await database.reset();

      expect((await database.pool.query('select n from counter')).rows).toEqual([{ n: 0 }]);
    },
  );

  test('that a test left in a transaction does not keep its place in the pool', async ({ database }) => {
    const client = await database.pool.connect();
    await client.query('begin');

    await database.reset();

    expect(database.pool.totalCount).toBe(database.pool.idleCount);
    await expect(client.query('update counter set n = 1')).rejects.toThrow('not queryable');
  });

  test('that is held outside a transaction survives a reset, also after a cursor', async ({ database }) => {
    const client = await database.pool.connect();
    client.query(new pg.Query('select n from counter'));
    await client.query('select n from counter');

    await database.reset();

    expect((await client.query('select n from counter')).rowCount).toBe(1);
    client.release();
  });

  test('that does not report its transaction status is an error', async ({ database }) => {
    const client = await database.pool.connect();
    const { connection } = client as pg.PoolClient & Pick<pg.Client, 'connection'>;
    connection.prependListener('readyForQuery', (message: { status?: string }) => delete message.status);

    await expect(client.query('begin')).rejects.toThrow('did not report the transaction');
    client.release(true);
  });
});

test.skipIf(!postgres)('rows behind forced row-level security are compared and restored', async () => {
  const admin = new pg.Pool({ connectionString: postgres });
  const username = `owner_${process.pid}`;
  await admin.query(`create role ${username} login password 'secret' createdb`);
  onTestFinished(() => admin.query(`drop role ${username}`).then(() => admin.end()));
  const database = await testPool({
    postgres: Object.assign(new URL(postgres), { username, password: 'secret' }).href,
    setup: (pool) =>
      pool.query(`${TABLE};
        alter table counter enable row level security, force row level security;
        create policy tenant on counter using (current_setting('app.tenant', true) = 'a')`),
  });
  onTestFinished(database.close);
  const asTenant = async (sql: string) =>
    ((await database.pool.query(`set local app.tenant = 'a'; ${sql}`)) as unknown as pg.QueryResult[])[1]!
      .rows;
  const increment = async () => {
    const [{ n } = { n: 0 }] = await asTenant('select n from counter');
    await asTenant(`update counter set n = ${n + 1}`);
  };

  await expect(
    checkRaces({ database, arrange: () => 0, useCases: { first: increment, second: increment } }),
  ).rejects.toThrow('n is 1, but would be 2');
  await database.reset();

  expect(await asTenant('select n from counter')).toEqual([{ n: 0 }]);
  expect((await database.pool.query('select n from counter')).rows).toEqual([]);
});
