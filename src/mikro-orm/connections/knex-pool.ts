import { markClosed, repairKnex, type KnexClient, type KnexOwner } from './knex-repairs.ts';
import { firstUsable, isPgClient, pgConnection, UNPARSED, type PgResult } from './pg-client.ts';
import { unclosableConnection, type Pool, type PooledConnection } from './pooled-connection.ts';

/** MikroORM 6's pool. knex's own transactions are not used: they release a connection whose rollback failed. */
export class KnexPool implements Pool {
  readonly #owner: KnexOwner;

  constructor(owner: KnexOwner) {
    this.#owner = owner;
  }

  hasOneConnection(): Promise<boolean> {
    return Promise.resolve(this.#owner.getKnex().client.pool?.max === 1);
  }

  acquire(): Promise<PooledConnection> {
    return firstUsable(() => this.#checkOut());
  }

  async #checkOut(): Promise<PooledConnection | undefined> {
    await this.#owner.ensureConnection();
    const { client } = this.#owner.getKnex();
    repairKnex(client);
    const connection = await client.acquireConnection();
    const release = (isClosed = false): void => {
      if (isClosed) markClosed(connection);
      void client.releaseConnection(connection);
    };
    if (!isPgClient(connection)) {
      const rollback = (): Promise<unknown> => client.query(connection, { sql: 'rollback' });
      return unclosableConnection({ context: contextOn(client, connection), rollback, release });
    }
    const contextFor = (onResult: (result: PgResult) => void): object =>
      contextOn(client, connection, {
        async query(_, query) {
          const answered = await client.query(connection, { ...query, options: { types: UNPARSED } });
          onResult(answered.response as PgResult);
          return answered;
        },
      });
    return pgConnection(connection, contextFor, release);
  }
}

/** Stands in for a knex transaction, which is a client that always uses the same connection. */
function contextOn(client: KnexClient, connection: object, overrides: Partial<KnexClient> = {}): object {
  return {
    client: Object.assign(Object.create(client) as KnexClient, {
      transacting: true,
      acquireConnection: () => Promise.resolve(connection),
      releaseConnection: () => Promise.resolve(),
      ...overrides,
    }),
  };
}
