import type { EventEmitter } from 'node:events';
import { isException } from '../../runtime/built-ins.ts';
import type { PooledConnection } from './pooled-connection.ts';

const CANCEL_TIMEOUT_MS = 1000;
/** How long a client that was just checked out may take to finish a statement. */
const DRAIN_TIMEOUT_MS = 2000;
/** How many unusable clients one call closes before it gives up. */
const MAX_DISCARDS = 30;

/** The parts of node-postgres's `Client` that the store uses. */
export interface PgClient extends EventEmitter {
  readonly host: string;
  readonly port: number;
  readonly processID: number;
  readonly secretKey: number;
  readonly readyForQuery: boolean;
  readonly connection: PgSocket;
  query(config: { text: string; types?: object }): Promise<PgResult>;
  end(): Promise<void>;
  /** Missing in the version that MikroORM 6 installs. */
  getTransactionStatus?(): string | null;
}

export interface PgResult {
  readonly command: string;
  readonly rowCount: number | null;
  readonly rows: unknown[];
}

/** node-postgres's `Connection`. */
interface PgSocket extends EventEmitter {
  readonly stream: { destroy(): void };
  connect(portOrPath: number | string, host?: string): void;
  cancel(processID: number, secretKey: number): void;
}

/** Leaves every value as the string that the server sent, whatever type parsers the application has set. */
export const UNPARSED: object = { getTypeParser: () => (value: string) => value };

const IDLE = 'I';
const statuses = new WeakMap<PgClient, string | undefined>();

export function isPgClient(connection: unknown): connection is PgClient {
  return typeof (connection as Partial<PgClient> | undefined)?.connection?.cancel === 'function';
}

/** Tracks a client's transaction status, and keeps a dropped connection from raising an unhandled 'error' event. */
function watch(client: PgClient): void {
  if (statuses.has(client)) return;
  statuses.set(client, client.getTransactionStatus?.() ?? undefined);
  client.connection.prependListener('readyForQuery', ({ status }: { status: string }) =>
    statuses.set(client, status),
  );
  // The statement that is running, or the next one, rejects with the error.
  client.on('error', () => undefined);
}

function isIdle(client: PgClient): boolean {
  return client.readyForQuery && statuses.get(client) === IDLE;
}

/** Whether the server has yet to answer a statement. knex uses the application's own pg, which may be an old one. */
export function hasActiveQuery(client: PgClient): boolean {
  if ('_activeQuery' in client) return Boolean(client._activeQuery);
  // `readyForQuery` is the last resort, because it is also false for a moment after an ordinary error.
  return 'activeQuery' in client ? Boolean(client.activeQuery) : !client.readyForQuery;
}

/** A pool's `connect` listener often sends a statement such as `set search_path`, and nothing awaits it. */
function drained(client: PgClient): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      clearTimeout(timer);
      client.off('drain', stop).off('end', stop);
      resolve();
    };
    const timer = setTimeout(stop, DRAIN_TIMEOUT_MS);
    client.on('drain', stop).on('end', stop);
  });
}

/** Calls `checkOut` until it returns a connection. It returns undefined for one that `pgConnection` has closed. */
export async function firstUsable(
  checkOut: () => Promise<PooledConnection | undefined>,
): Promise<PooledConnection> {
  for (let left = MAX_DISCARDS; left > 0; left--) {
    const connection = await checkOut();
    if (connection) return connection;
  }
  throw new Error(
    `Each of ${MAX_DISCARDS} connections from the pool was busy or inside a transaction. Check the hooks that run when a connection is created or acquired.`,
  );
}

/** Closes the socket without waiting for the server, which may never answer. The server then rolls back. */
export async function close(client: PgClient): Promise<void> {
  // A backend that waits for a lock does not notice that its socket has closed.
  if (!client.readyForQuery) await cancel(client);
  const ending = client.end();
  client.connection.stream.destroy();
  await ending;
}

/** Sends a CancelRequest. It has a socket of its own, so it needs no place in the pool or in `max_connections`. */
function cancel({ connection, host, port, processID, secretKey }: PgClient): Promise<void> {
  const socket = new (connection.constructor as new () => PgSocket)();
  return new Promise((resolve) => {
    const timer = setTimeout(() => socket.stream.destroy(), CANCEL_TIMEOUT_MS);
    socket.on('error', () => undefined);
    socket.on('connect', () => socket.cancel(processID, secretKey));
    // The server closes the socket once it has signalled the backend, so a later statement cannot be hit.
    socket.on('end', () => {
      clearTimeout(timer);
      resolve();
    });
    if (host.startsWith('/')) socket.connect(`${host}/.s.PGSQL.${port}`);
    else socket.connect(port, host);
  });
}

/**
 * Wraps a client that was just checked out. If its last user left it inside a transaction or a statement, it is
 * closed and the result is undefined: a commit on it would also commit that user's unfinished work.
 */
export async function pgConnection(
  client: PgClient,
  contextFor: (onResult: (result: PgResult) => void) => unknown,
  returnToPool: (isClosed: boolean) => void,
): Promise<PooledConnection | undefined> {
  const discard = (): void => void close(client).finally(() => returnToPool(true));
  watch(client);
  if (!client.readyForQuery) await drained(client);
  if (client.readyForQuery && statuses.get(client) === undefined) {
    try {
      // An empty query is allowed even in a failed transaction, and its reply carries the status.
      await client.query({ text: '' });
    } catch (thrown) {
      discard();
      throw thrown;
    }
  }
  if (!isIdle(client)) {
    discard();
    return undefined;
  }
  let command: string | undefined;
  return {
    context: contextFor((result) => (command = result.command)),
    // An error from the server has a severity, and ends the statement.
    mayStillRun: (thrown) => !client.readyForQuery && !(isException(thrown) && 'severity' in thrown),
    lastCommand: () => command,
    cancel: () => cancel(client),
    release: () => (isIdle(client) ? returnToPool(false) : discard()),
    discard,
  };
}
