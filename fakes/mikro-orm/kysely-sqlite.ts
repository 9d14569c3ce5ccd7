import type { MikroORM } from '@mikro-orm/core';
import type { StatementResult } from '../database/session.ts';
import { parseStatement } from '../database/sql-statement.ts';
import { SqliteBackend } from '../database/sqlite/sqlite-backend.ts';
import { closeOrm } from './confine-orm.ts';

// The parts of Kysely that are used here.

interface QueryResult {
  readonly rows: Record<string, unknown>[];
  readonly numAffectedRows?: bigint;
}

interface Connection {
  executeQuery(query: { sql: string; parameters: readonly unknown[] }): Promise<QueryResult>;
  streamQuery(query: { sql: string }, ...rest: unknown[]): unknown;
}

interface Dialect {
  createAdapter(): object;
  createDriver(): { acquireConnection(): Promise<Connection> };
}

/** Connects MikroORM 7 to its in-memory database through sessions. */
export async function shareKyselyConnection(orm: MikroORM): Promise<SqliteBackend> {
  let real: Connection | undefined;
  const backend = new SqliteBackend(
    async (sql) => (await (real as Connection).executeQuery({ sql, parameters: [] })).rows,
    () => closeOrm(orm),
  );

  function openSession(connection: Connection): Connection {
    const session = backend.openSession();
    return {
      executeQuery: (query) =>
        backend.interceptor.intercept({
          session,
          statement: parseStatement(query.sql, query.parameters),
          send: () => connection.executeQuery(query),
          readResult,
        }),
      streamQuery(query, ...rest) {
        backend.interceptor.noteStream(query.sql);
        return connection.streamQuery(query, ...rest);
      },
    };
  }

  const owner = orm.em.getConnection() as object as { createKyselyDialect(options: object): Dialect };
  const createDialect = owner.createKyselyDialect.bind(owner);
  owner.createKyselyDialect = (options) => {
    const dialect = createDialect(options);
    const [adapter, driver] = [dialect.createAdapter(), dialect.createDriver()];
    const acquire = driver.acquireConnection.bind(driver);
    driver.acquireConnection = async () => openSession((real = await acquire()));
    // Otherwise Kysely hands out one connection at a time.
    Object.defineProperty(adapter, 'supportsMultipleConnections', { value: true });
    return Object.assign(dialect, { createAdapter: () => adapter, createDriver: () => driver });
  };
  await orm.connect();
  return backend;
}

function readResult({ rows, numAffectedRows }: QueryResult): StatementResult {
  return { rows, changes: numAffectedRows === undefined ? undefined : Number(numAffectedRows) };
}
