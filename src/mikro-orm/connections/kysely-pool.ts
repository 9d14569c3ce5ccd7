import type { EventEmitter } from 'node:events';
import {
  firstUsable,
  isPgClient,
  pgConnection,
  UNPARSED,
  type PgClient,
  type PgResult,
} from './pg-client.ts';
import { unclosableConnection, type Pool, type PooledConnection } from './pooled-connection.ts';

/** The parts of MikroORM 7's connection that the store uses. */
export interface KyselyOwner {
  ensureConnection(): Promise<void>;
  getClient(): Kysely;
  getNativeClient?(): Promise<unknown>;
}

interface Kysely {
  connection(): { execute(use: (held: Kysely) => Promise<void>): Promise<void> };
  getExecutor(): {
    readonly adapter: { readonly supportsMultipleConnections?: boolean };
    provideConnection<T>(use: (connection: DriverConnection) => Promise<T>): Promise<T>;
  };
}

/** Kysely's `DatabaseConnection`. */
interface DriverConnection {
  executeQuery(query: object): Promise<unknown>;
  collectSessionInfo?(): Promise<void>;
  cancelQuery?(
    provide: (use: (connection: DriverConnection) => Promise<void>) => Promise<void>,
  ): Promise<void>;
}

interface PgPool extends EventEmitter {
  readonly options: { readonly max: number };
}

/** A node-postgres pool, with the clients that are checked out of it. */
interface WatchedPool {
  readonly size: number;
  readonly checkedOut: Set<PgClient>;
}

const pools = new WeakMap<Kysely, Promise<WatchedPool | undefined>>();
const clients = new WeakMap<DriverConnection, PgClient | undefined>();

/** MikroORM 7's pool. Connections are checked out through Kysely, so that hooks such as `onCreateConnection` run. */
export class KyselyPool implements Pool {
  readonly #owner: KyselyOwner;

  constructor(owner: KyselyOwner) {
    this.#owner = owner;
  }

  async hasOneConnection(): Promise<boolean> {
    const [kysely, pool] = await this.#connect();
    return kysely.getExecutor().adapter.supportsMultipleConnections === false || pool?.size === 1;
  }

  acquire(): Promise<PooledConnection> {
    return firstUsable(() => this.#checkOut());
  }

  async #checkOut(): Promise<PooledConnection | undefined> {
    const [kysely, pool] = await this.#connect();
    const { held, release } = await checkOut(kysely);
    let driver: DriverConnection;
    let client: PgClient | undefined;
    try {
      driver = await held.getExecutor().provideConnection((connection) => Promise.resolve(connection));
      client = pool && (await clientBehind(driver, pool));
      await driver.collectSessionInfo?.();
    } catch (thrown) {
      release();
      throw thrown;
    }
    if (client) return pgConnection(client, contextOn(client), release);
    const cancel = driver.cancelQuery?.bind(driver, (use) => kysely.getExecutor().provideConnection(use));
    return unclosableConnection({
      context: held,
      rollback: () => driver.executeQuery(rawQuery('rollback')),
      release,
      cancel: cancel && (() => cancel().catch(() => undefined)),
    });
  }

  // A new Kysely is created when the ORM reconnects.
  async #connect(): Promise<[Kysely, WatchedPool | undefined]> {
    await this.#owner.ensureConnection();
    const kysely = this.#owner.getClient();
    if (!pools.has(kysely)) pools.set(kysely, watchPool(this.#owner));
    return [kysely, await pools.get(kysely)];
  }
}

function checkOut(kysely: Kysely): Promise<{ held: Kysely; release: () => void }> {
  return new Promise((resolve, reject) => {
    kysely
      .connection()
      .execute((held) => new Promise((release) => resolve({ held, release: () => release() })))
      .catch(reject);
  });
}

async function watchPool(owner: KyselyOwner): Promise<WatchedPool | undefined> {
  // It rejects if the application passed its own Kysely instance or dialect.
  const native = await owner.getNativeClient?.().catch(() => undefined);
  if (typeof native !== 'object' || !native || !('idleCount' in native && 'options' in native))
    return undefined;
  const pool = native as object as PgPool;
  const checkedOut = new Set<PgClient>();
  pool.on('acquire', (client) => isPgClient(client) && checkedOut.add(client));
  pool.on('release', (_, client: PgClient) => checkedOut.delete(client));
  // The pool has already removed the idle client that failed.
  pool.on('error', () => undefined);
  return { size: pool.options.max, checkedOut };
}

/**
 * Kysely keeps its client in a private field and cannot close it. It calls `query` synchronously, though, so
 * the client is found by replacing that method for the length of one call, which never reaches the server.
 */
async function clientBehind(driver: DriverConnection, pool: WatchedPool): Promise<PgClient | undefined> {
  if (clients.has(driver)) return clients.get(driver);
  const originals = [...pool.checkedOut].map(
    (client) => [client, Object.getOwnPropertyDescriptor(client, 'query')] as const,
  );
  clients.set(driver, undefined);
  for (const [client] of originals) {
    client.query = () => {
      clients.set(driver, client);
      return Promise.resolve({ command: 'SELECT', rowCount: 0, rows: [] });
    };
  }
  const probing = driver.executeQuery(rawQuery('select 1'));
  for (const [client, original] of originals) {
    if (original) Object.defineProperty(client, 'query', original);
    else Reflect.deleteProperty(client, 'query');
  }
  await probing;
  return clients.get(driver);
}

/** Stands in for a Kysely transaction, which would neither pass type parsers on nor report the command tag. */
function contextOn(client: PgClient): (onResult: (result: PgResult) => void) => object {
  return (onResult) => ({
    async executeQuery({ sql }: { sql: string }): Promise<object> {
      const result = await client.query({ text: sql, types: UNPARSED });
      onResult(result);
      // A string of several statements, which an `onQuery` hook can produce, has an array as its result.
      return { rows: (result as Partial<PgResult>).rows ?? [], numAffectedRows: result.rowCount };
    },
  });
}

function rawQuery(sql: string): object {
  return { sql, parameters: [], query: { kind: 'RawNode' }, queryId: { queryId: sql } };
}
