import type { Session, StatementResult } from '../session.ts';
import { parseStatement, type SqlStatement } from '../sql-statement.ts';
import type { StatementInterceptor } from '../statement-interceptor.ts';
import type { PgClient, PgResult } from './pg-types.ts';

// Bound now, since a test may fake the timers.
const now = performance.now.bind(performance);

/** Most statements finish sooner, so the server is not asked about them. */
const FIRST_LOCK_CHECK_MS = 2;
/**
 * A waiting backend looks for a deadlock once, after `deadlock_timeout`. If it counts as blocked only after that,
 * the victim is always the statement that closes the cycle, and so a schedule always ends in the same way.
 */
const DEADLOCK_CHECK_MS = 3;

const NO_STATUS =
  'node-postgres did not report the transaction that has just begun, so the test database cannot follow it. This version of pg is not supported.';

type Callback = (error: unknown, result?: PgResult) => void;

interface QueryConfig {
  readonly text?: string;
  readonly name?: string;
  /** pg-query-stream keeps its SQL here. */
  readonly cursor?: { readonly text?: string };
  readonly values?: unknown;
  readonly callback?: Callback;
  readonly submit?: unknown;
}

/** One client of the app's pool. Creating it sends the client's queries through the interceptor. */
export class PostgresSession implements Session {
  isInTransaction = false;
  /** True if it may hold a lock that outlasts its transactions. */
  hasAdvisoryLock = false;
  /** How many statements the server has yet to answer. */
  running = 0;
  /** True while a cursor or a stream is open. The client sends nothing else until then. */
  isStreaming = false;
  readonly client: PgClient;
  /** Runs a statement past the interceptor. */
  readonly query: PgClient['query'];
  readonly #isBlocked: (processId: number) => Promise<boolean>;
  /** The SQL of its prepared statements, which can be run again by name alone. */
  readonly #prepared = new Map<string | undefined, string>();
  #startedAt = 0;
  #blockedAt: number | undefined;

  constructor(
    client: PgClient,
    interceptor: StatementInterceptor,
    isBlocked: (pid: number) => Promise<boolean>,
  ) {
    this.client = client;
    this.query = client.query.bind(client);
    this.#isBlocked = isBlocked;
    client.connection.prependListener('readyForQuery', ({ status }: { status: string }) => {
      this.isInTransaction = status === 'T' || status === 'E';
    });
    client.on('drain', () => (this.isStreaming = false));
    // A terminated backend must not raise an unhandled 'error' event.
    client.on('error', () => undefined);
    client.query = (...args) => this.#intercept(interceptor, args) as Promise<PgResult>;
  }

  async execute<T>({ sql, kind }: SqlStatement, send: () => Promise<T>): Promise<T> {
    this.hasAdvisoryLock ||= /advisory_lock/i.test(sql);
    [this.#startedAt, this.#blockedAt] = [now(), undefined];
    this.running++;
    try {
      const result = await send();
      if (kind === 'begin' && !this.isInTransaction) throw new Error(NO_STATUS);
      return result;
    } catch (thrown) {
      // The error arrives before the status does.
      if (kind === 'commit') this.isInTransaction = false;
      throw thrown;
    } finally {
      this.running--;
    }
  }

  async status(): Promise<'blocked' | 'running'> {
    if (!this.running || now() - this.#startedAt < FIRST_LOCK_CHECK_MS) return 'running';
    const askedAt = now();
    if (!(await this.#isBlocked(this.client.processID))) return 'running';
    return askedAt - (this.#blockedAt ??= now()) >= DEADLOCK_CHECK_MS ? 'blocked' : 'running';
  }

  /** PostgreSQL rejects the rest of a transaction in which a statement has failed. */
  async failTransaction(): Promise<void> {
    if (this.isInTransaction) await this.query('select 1 / 0').catch(() => undefined);
  }

  async rollback(): Promise<void> {
    if (this.isInTransaction) await this.query('rollback').catch(() => undefined);
    this.isInTransaction = false;
  }

  /** Takes every form of `client.query`: a string or a config, with values, and with a promise or a callback. */
  #intercept(interceptor: StatementInterceptor, args: unknown[]): unknown {
    const [first, second] = args;
    const config = (typeof first === 'string' ? { text: first } : first) as QueryConfig | null | undefined;
    if (!config) return this.query(...args);
    if (config.submit) {
      interceptor.noteStream(config.text ?? config.cursor?.text);
      this.isStreaming = true;
      return this.query(...args);
    }
    if (config.name && config.text) this.#prepared.set(config.name, config.text);
    const callback = (args.findLast((each) => typeof each === 'function') ?? config.callback) as
      Callback | undefined;
    const values = typeof second === 'function' ? undefined : second;
    const query: unknown = config.callback
      ? Object.create(config, { callback: { value: undefined } })
      : first;
    const result = interceptor.intercept({
      session: this,
      statement: parseStatement(
        config.text ?? this.#prepared.get(config.name) ?? '',
        values ?? config.values,
      ),
      // An argument that pg rejects makes it throw at once.
      send: async () => this.query(query, values),
      readResult,
    });
    if (!callback) return result;
    return void result.then(
      (answer) => callback(null, answer),
      (thrown: unknown) => callback(thrown),
    );
  }
}

/** A string of several statements has a list of results. */
function readResult(result: PgResult | PgResult[]): StatementResult {
  const last = [result].flat().at(-1);
  return { rows: last?.rows ?? [], changes: last?.rowCount ?? undefined };
}
