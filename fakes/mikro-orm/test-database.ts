import type { EntityManager, EntityManagerType, IDatabaseDriver, MikroORM, Options } from '@mikro-orm/core';
import { assertOptions } from '../../src/runtime/assert-options.ts';
import { isPlainObject } from '../../src/runtime/plain-object.ts';
import { show } from '../../src/runtime/show.ts';
import { ManagedDatabase, type TestDatabaseBase } from '../database/managed-database.ts';
import type { StatementInterceptor } from '../database/statement-interceptor.ts';
import { assertIsWatched, confineOrm } from './confine-orm.ts';
import { isolatedOptions } from './isolated-options.ts';
import { openOnPostgres } from './on-postgres.ts';
import { openOnSqlite } from './on-sqlite.ts';
import { createSchema } from './start-orm.ts';

/** The options of `testDatabase`. */
export interface TestDatabaseOptions<Orm = MikroORM> {
  /** The URL of a PostgreSQL server, for a role that may create databases. Default: in-memory SQLite. */
  readonly postgres?: string | undefined;
  /**
   * Creates the schema, for example by running the app's migrations. Rows that it inserts survive `reset`.
   * Default: the schema is created from the entities.
   */
  readonly setup?: ((orm: Orm) => unknown) | undefined;
}

/** A new database, and a MikroORM instance that is connected to it. */
export interface TestDatabase<Orm = MikroORM> extends TestDatabaseBase {
  readonly orm: Orm;
}

/**
 * Opens a new database for the app's own MikroORM entities. It ignores the driver and connection settings in `config`
 * and the `MIKRO_ORM_*` variables, so it never reaches the app's database. Close it when you are done.
 *
 * @example
 * ```ts
 * import { defineEntity, p } from '@mikro-orm/core';
 * import { testDatabase } from 'trellis-kit/fakes/mikro-orm';
 *
 * const Note = defineEntity({ name: 'Note', properties: { id: p.integer().primary(), body: p.string() } });
 *
 * const database = await testDatabase({ entities: [Note] });
 * await database.orm.em.fork().insert(Note, { id: 1, body: 'Hello' });
 * await database.reset();
 * await database.close();
 * ```
 */
export async function testDatabase<
  Driver extends IDatabaseDriver = IDatabaseDriver,
  Manager extends Driver[typeof EntityManagerType] & EntityManager<Driver> =
    Driver[typeof EntityManagerType] & EntityManager<Driver>,
>(
  config: Partial<Options<Driver, Manager>>,
  options: TestDatabaseOptions<NoInfer<MikroORM<Driver, Manager>>> = {},
): Promise<TestDatabase<MikroORM<Driver, Manager>>> {
  assertOptions(options, ['postgres', 'setup'], 'testDatabase');
  const { postgres, setup } = options;
  const given: unknown = config;
  // The value is not shown, since it may hold a password.
  if (!isPlainObject(given))
    throw new TypeError(
      'testDatabase needs your MikroORM options: the object that you pass to MikroORM.init.',
    );
  if (setup !== undefined && typeof setup !== 'function')
    throw new TypeError(`testDatabase needs setup to be a function, not ${show(setup)}.`);

  const isolated = isolatedOptions(given);
  const { orm, backend, connect } = await (postgres === undefined
    ? openOnSqlite(isolated)
    : openOnPostgres(isolated, postgres));
  confineOrm(orm);
  traceCallers(orm, backend.interceptor);
  const typed = orm as object as MikroORM<Driver, Manager>;
  return ManagedDatabase.open(backend, {
    own: { orm: typed },
    async setup() {
      await connect();
      await assertIsWatched(orm, backend.interceptor);
      if (setup) await setup(typed);
      else await createSchema(orm).catch(postgres === undefined ? explainSqliteFailure : undefined);
    },
    async onReset() {
      orm.em.getUnitOfWork(false).clear();
      await orm.config.getResultCacheAdapter().clear();
    },
  });
}

/** MikroORM 6 reaches its driver through callbacks, so the app's line must be found before them. */
function traceCallers(orm: MikroORM, interceptor: StatementInterceptor): void {
  const connection: { execute(...args: never[]): Promise<unknown> } = orm.em.getConnection();
  const execute = connection.execute.bind(connection);
  connection.execute = (...args) => interceptor.withCallSite(() => execute(...args));
}

function explainSqliteFailure(cause: unknown): never {
  throw new Error(
    `testDatabase could not create the tables on SQLite: ${(cause as Error).message}. If an entity uses SQL that SQLite lacks, such as the default now(), use the postgres option.`,
    { cause },
  );
}
