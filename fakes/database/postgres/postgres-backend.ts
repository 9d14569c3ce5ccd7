import { stopIfLate } from '../../effects.ts';
import type { Backend, DatabaseTable } from '../managed-database.ts';
import { StatementInterceptor } from '../statement-interceptor.ts';
import type { PgClient, PgClientClass } from './pg-types.ts';
import { PostgresSession } from './postgres-session.ts';
import { PostgresTables } from './postgres-tables.ts';
import type { ScratchDatabase } from './scratch-database.ts';

export const POOL_SIZE = 10;

/** True if the process waits for a lock. In a cycle it is false, because the server is about to end the wait. */
const IS_BLOCKED = `with recursive blockers (pid) as (
    select unnest(pg_blocking_pids($1)) union select unnest(pg_blocking_pids(pid)) from blockers
  ) select from blockers having not bool_or(pid = $1)`;

/** Behind a connection pooler, a client does not know its process, so no connection can be called unknown. */
const UNSEEN_STATEMENT = `select query from pg_stat_get_activity(null)
  where datid = (select oid from pg_database where datname = current_database()) and backend_type = 'client backend'
    and pg_backend_pid() = $1 and pid <> $1 and pid <> all ($2)
    and query_start > statement_timestamp() - $3 * interval '1 millisecond' limit 1`;

interface Checkout {
  readonly isByUseCase: boolean;
  /** Removes the client from its pool. */
  readonly discard: () => void;
}

/** A scratch database on a PostgreSQL server, with the app's connections to it. */
export class PostgresBackend implements Backend {
  readonly interceptor = new StatementInterceptor({ canOverlap: true });
  readonly #scratch: ScratchDatabase;
  readonly #Client: PgClientClass;
  readonly #closePools: (() => Promise<void>)[];
  /** Includes those of closed sessions, which the server may list a moment longer. */
  readonly #processIds = new Set<number>();
  readonly #sessions = new Map<PgClient, PostgresSession>();
  readonly #checkouts = new Map<PgClient, Checkout>();
  /** The kit's own connection, which reads rows and locks. */
  #own: { readonly client: PgClient; readonly tables: PostgresTables } | undefined;
  #acquiring = 0;

  constructor(scratch: ScratchDatabase, Client: PgClientClass, closePool: () => Promise<void>) {
    this.#scratch = scratch;
    this.#Client = Client;
    this.#closePools = [closePool];
  }

  get url(): string {
    return this.#scratch.url;
  }

  /** Closes one more pool with the database. */
  addPool(close: () => Promise<void>): void {
    this.#closePools.push(close);
  }

  async create(): Promise<void> {
    const client = await this.#scratch.create(this.#Client);
    const { rows } = await client.query('select current_database()');
    this.#own = { client, tables: new PostgresTables(client) };
    this.#scratch.assertIsCurrent(rows[0]?.current_database);
  }

  /** The app's pool calls this around each checkout. */
  async checkOut(acquire: () => Promise<PgClient>, discard: (client: PgClient) => void): Promise<PgClient> {
    const stopped = stopIfLate(() => 'the database');
    if (stopped) return stopped;
    const isByUseCase = this.interceptor.currentHandler?.() !== undefined;
    this.#acquiring++;
    try {
      const client = await acquire();
      if (!this.#sessions.has(client)) {
        this.#sessions.set(client, new PostgresSession(client, this.interceptor, this.#isBlocked));
        this.#processIds.add(client.processID);
        client.once('end', () => this.#sessions.delete(client));
      }
      this.#checkouts.set(client, { isByUseCase, discard: () => discard(client) });
      return client;
    } finally {
      this.#acquiring--;
    }
  }

  /** The app's pool calls this when it gets a client back. */
  checkIn(client: PgClient): void {
    this.#checkouts.delete(client);
  }

  isConnecting(): boolean {
    return this.#acquiring > 0 && this.#checkouts.size < POOL_SIZE;
  }

  countHeldConnections(): number {
    return [...this.#checkouts.values()].filter(({ isByUseCase }) => isByUseCase).length;
  }

  async findUnseenStatement(withinMs: number): Promise<string | undefined> {
    const client = this.#own?.client;
    const found = await client?.query(UNSEEN_STATEMENT, [client.processID, [...this.#processIds], withinMs]);
    return found?.rows[0]?.query as string | undefined;
  }

  async saveBaseline(): Promise<void> {
    await this.#own?.tables.saveBaseline();
  }

  async restore(isQuick: boolean): Promise<void> {
    await this.#own?.tables.restore(isQuick);
  }

  async readTables(): Promise<DatabaseTable[]> {
    return (await this.#own?.tables.read()) ?? [];
  }

  async releaseSessions(scope: 'all' | 'use cases'): Promise<void> {
    const sessions = [...this.#sessions.values()].filter(
      (session) =>
        scope === 'all' ||
        this.interceptor.used.has(session) ||
        this.#checkouts.get(session.client)?.isByUseCase,
    );
    // A statement that waits for a lock goes first, or it would run when that lock is released.
    for (const session of sessions.toSorted((left, right) => right.running - left.running)) {
      const checkout = this.#checkouts.get(session.client);
      // Its holder will not release it, or would go on outside the transaction that it began.
      const isAbandoned =
        checkout && (checkout.isByUseCase || session.isInTransaction || session.isStreaming);
      if (session.running || isAbandoned) await this.#terminate(session);
      else await this.#clean(session);
    }
  }

  async close(): Promise<void> {
    try {
      // A pool does not end while a client is checked out.
      for (const { discard } of [...this.#checkouts.values()]) discard();
      await Promise.all([...this.#closePools.map((close) => close()), this.#own?.client.end()]);
    } finally {
      await this.#scratch.drop(this.#Client);
    }
  }

  async #clean(session: PostgresSession): Promise<void> {
    await session.rollback();
    if (session.hasAdvisoryLock)
      await session.query('select pg_advisory_unlock_all()').catch(() => undefined);
    session.hasAdvisoryLock = false;
  }

  async #terminate(session: PostgresSession): Promise<void> {
    const { client } = session;
    if (session.running || session.isStreaming)
      await this.#own?.client.query('select pg_terminate_backend($1)', [client.processID]);
    // Closing alone would release its locks a moment too late for a use case that only tries to take them.
    else await this.#clean(session);
    session.isInTransaction = false;
    this.#sessions.delete(client);
    this.#checkouts.get(client)?.discard();
  }

  readonly #isBlocked = async (processId: number): Promise<boolean> =>
    Boolean((await this.#own?.client.query(IS_BLOCKED, [processId]))?.rows.length);
}
