import { close, hasActiveQuery, isPgClient } from './pg-client.ts';

/** The parts of MikroORM 6's connection that the store uses. */
export interface KnexOwner {
  ensureConnection(): Promise<void>;
  getKnex(): { readonly client: KnexClient };
}

export interface KnexClient {
  readonly pool?: {
    readonly max: number;
    on(event: 'release', listener: (connection: object) => void): void;
  };
  acquireConnection(): Promise<object>;
  releaseConnection(connection: object): Promise<void>;
  query(connection: object, query: { sql: string; options?: object }): Promise<{ response?: unknown }>;
}

/** The methods with which MikroORM 6's SQLite driver decides whether a statement returns rows or a count. */
interface StatementSniffer {
  getCallMethod?: (query: { sql: string }) => string;
  isRunQuery?: (sql: string) => boolean;
}

const repaired = new WeakSet<object>();

export function usesKnex(connection: object): connection is KnexOwner {
  return !('getClient' in connection) && 'getKnex' in connection;
}

/** Applies `repairKnex` if the EntityManager is MikroORM 6's. */
export function repairDriverOf(em: object): void {
  const connection = (em as { getConnection?(type: 'write'): object }).getConnection?.('write');
  if (connection && usesKnex(connection)) repairKnex(connection.getKnex().client);
}

/** Corrects two faults of MikroORM 6's drivers that make a write report the wrong result. */
export function repairKnex(client: KnexClient): void {
  // The prototype, because each knex transaction creates its own client from it.
  ignoreQuotedText(Object.getPrototypeOf(client) as StatementSniffer);
  if (client.pool) closeUnfinishedConnections(client.pool);
}

/** Makes knex's pool drop the connection instead of handing it out again. */
export function markClosed(connection: object): void {
  Object.assign(connection, { __knex__disposed: 'It was closed because its state was unknown.' });
}

/** The SQLite driver looks for ` returning ` in SQL that has its values inlined, and then counts no changed rows. */
function ignoreQuotedText(sniffer: StatementSniffer): void {
  if (repaired.has(sniffer)) return;
  repaired.add(sniffer);
  const { getCallMethod, isRunQuery } = sniffer;
  if (getCallMethod) {
    sniffer.getCallMethod = function (query) {
      return getCallMethod.call(this, { ...query, sql: withoutQuotedText(query.sql) });
    };
  }
  if (isRunQuery) {
    sniffer.isRunQuery = function (sql) {
      return isRunQuery.call(this, withoutQuotedText(sql));
    };
  }
}

// Comments are matched so that an apostrophe in one does not open a string.
function withoutQuotedText(sql: string): string {
  if (!/ returning /i.test(sql)) return sql;
  return sql.replace(/'[^']*'|"[^"]*"|`[^`]*`|--.*|\/\*[^]*?\*\//g, (match) =>
    /^['"`]/.test(match) ? "''" : match,
  );
}

/** After a rollback times out, knex releases the connection with its transaction open, and later writes join it. */
function closeUnfinishedConnections(pool: NonNullable<KnexClient['pool']>): void {
  if (repaired.has(pool)) return;
  repaired.add(pool);
  pool.on('release', (connection) => {
    if (!isPgClient(connection) || '__knex__disposed' in connection) return;
    if (!hasActiveQuery(connection)) return;
    markClosed(connection);
    void close(connection);
  });
}
