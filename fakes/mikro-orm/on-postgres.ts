import type { MikroORM } from '@mikro-orm/core';
import type { PgClient, PgClientClass, PgPool } from '../database/postgres/pg-types.ts';
import { POOL_SIZE, PostgresBackend } from '../database/postgres/postgres-backend.ts';
import { ScratchDatabase } from '../database/postgres/scratch-database.ts';
import { watchPgPool } from '../database/postgres/watch-pg-pool.ts';
import { closeOrm, unwatchedError } from './confine-orm.ts';
import { importDriver, type OpenedOrm } from './opened-orm.ts';
import { isMikroOrm6, startOrm } from './start-orm.ts';

const DISCARDED = 'It was taken back from a use case.';

/** The parts of MikroORM 6's knex client that are used here. */
interface KnexClient {
  readonly driver: { readonly Client: PgClientClass };
  acquireConnection(): Promise<PgClient>;
  releaseConnection(client: PgClient): Promise<void>;
}

export async function openOnPostgres(options: object, url: unknown): Promise<OpenedOrm> {
  const scratch = new ScratchDatabase(url, 'testDatabase');
  const driver = await importDriver('@mikro-orm/postgresql', () => import('@mikro-orm/postgresql'));
  const isVersion6 = isMikroOrm6(driver.MikroORM);
  // MikroORM drops the parameters of a URL, such as sslmode. node-postgres reads them, and prefers the URL to the rest.
  const connection = { connectionString: scratch.url };
  const orm = (await startOrm(driver.MikroORM, {
    ...options,
    driver: driver.PostgreSqlDriver,
    clientUrl: scratch.url,
    dbName: scratch.name,
    pool: { min: 0, max: POOL_SIZE },
    driverOptions: isVersion6 ? { connection, log: { warn: warnUnlessDiscarded } } : connection,
  })) as MikroORM;

  const close = (): Promise<void> => closeOrm(orm);
  let backend: PostgresBackend;
  if (isVersion6) {
    const { client } = (orm.em.getConnection() as object as { getKnex(): { client: KnexClient } }).getKnex();
    watchKnexPool(client, (backend = new PostgresBackend(scratch, client.driver.Client, close)));
  } else {
    const pool = await poolOf(orm);
    watchPgPool(pool, (backend = new PostgresBackend(scratch, pool.Client, close)));
  }
  return { orm, backend, connect: () => backend.create() };
}

/** Creates MikroORM 7's pool, which does not connect yet. */
async function poolOf(orm: MikroORM): Promise<PgPool> {
  let pool: PgPool | undefined;
  const onPoolCreated = (created: PgPool): void => void (pool = created);
  Object.assign(orm.config.get('driverOptions'), { onPoolCreated });
  await orm.connect();
  if (!pool) throw unwatchedError();
  return pool;
}

function watchKnexPool(knex: KnexClient, backend: PostgresBackend): void {
  const [acquire, release] = [knex.acquireConnection.bind(knex), knex.releaseConnection.bind(knex)];
  knex.releaseConnection = (client) => (backend.checkIn(client), release(client));
  const discard = (client: PgClient): void =>
    void knex.releaseConnection(Object.assign(client, { __knex__disposed: DISCARDED }));
  knex.acquireConnection = () => backend.checkOut(acquire, discard);
}

/** knex warns of each connection that it finds disposed. */
function warnUnlessDiscarded(message: unknown): void {
  if (!String(message).includes(DISCARDED)) console.warn(message);
}
