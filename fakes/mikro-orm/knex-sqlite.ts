import type { MikroORM } from '@mikro-orm/core';
import type { StatementResult } from '../database/session.ts';
import { parseStatement } from '../database/sql-statement.ts';
import { SqliteBackend } from '../database/sqlite/sqlite-backend.ts';
import { closeOrm } from './confine-orm.ts';

// The parts of knex and of the sqlite3 package that are used here.

type Rows = Record<string, unknown>[];
type Callback = (this: { readonly changes?: number } | void, error: Error | null, rows?: Rows) => void;
type Method = (sql: string, params: unknown, callback: Callback) => void;

interface Connection {
  readonly all: Method;
  readonly run: Method;
  exec(sql: string): unknown;
  close(callback: (error?: unknown) => void): void;
}

interface KnexClient {
  acquireRawConnection(): Promise<Connection>;
  releaseConnection(connection: Connection): Promise<void>;
}

interface Answer {
  readonly rows: Rows | undefined;
  /** sqlite3 reports the number of changes and the last id through the callback's `this`. */
  readonly statement: { readonly changes?: number } | void;
}

/** Connects MikroORM 6 to its in-memory database through sessions. */
export async function shareKnexConnection(orm: MikroORM): Promise<SqliteBackend> {
  const { client } = (orm.em.getConnection() as object as { getKnex(): { client: KnexClient } }).getKnex();
  const real = await client.acquireRawConnection();
  const opened = new Set<Connection>();
  const backend = new SqliteBackend(
    async (sql) => (await send(real, 'all', sql, [])).rows ?? [],
    async () => {
      // The pool does not end while a connection is checked out.
      await Promise.all([...opened].map((connection) => client.releaseConnection(connection)));
      await closeOrm(orm);
      await new Promise((resolve) => real.close(resolve));
    },
  );

  client.acquireRawConnection = () => {
    const session = backend.openSession();
    const intercepted =
      (method: 'all' | 'run'): Method =>
      (sql, params, callback) => {
        const statement = parseStatement(sql, params);
        backend.interceptor
          .intercept({ session, statement, send: () => send(real, method, sql, params), readResult })
          .then(
            (answer) => callback.call(answer.statement, null, answer.rows),
            (thrown: Error) => callback(thrown),
          );
      };
    const connection: Connection = {
      all: intercepted('all'),
      run: intercepted('run'),
      exec: (sql) => real.exec(sql),
      close: (callback) => (opened.delete(connection), callback()),
    };
    opened.add(connection);
    return Promise.resolve(connection);
  };
  await send(real, 'run', 'pragma foreign_keys = on', []);
  return backend;
}

function send(connection: Connection, method: 'all' | 'run', sql: string, params: unknown): Promise<Answer> {
  return new Promise((resolve, reject) => {
    connection[method](sql, params, function onAnswer(error, rows) {
      if (error) reject(error);
      else resolve({ rows, statement: this });
    });
  });
}

function readResult({ rows, statement }: Answer): StatementResult {
  return { rows: rows ?? [], changes: rows ? undefined : statement?.changes };
}
