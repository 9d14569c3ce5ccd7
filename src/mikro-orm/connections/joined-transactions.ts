import { TransactionContext, type EntityManager } from '@mikro-orm/core';
import type { OuterTransaction, Participant } from '../../persistence/storage.ts';
import { brokenTransaction } from '../../persistence/transactions.ts';
import { dialectOf } from '../dialect.ts';
import type { SqlTransaction } from '../sql-connection.ts';
import { repairDriverOf } from './knex-repairs.ts';
import { Lease } from './lease.ts';
import { hasEnded, ormContextOf, type OrmEntityManager } from './orm-transaction.ts';
import { isReadTimeout } from './pooled-connection.ts';

/** The parts of MikroORM's connection through which every `em.transactional` begins and ends. */
interface OrmConnection {
  begin: (options?: { readonly ctx?: object }) => Promise<object>;
  commit: (context: object, broadcaster?: Broadcaster, ...rest: unknown[]) => Promise<void>;
  rollback: (context: object, ...rest: unknown[]) => Promise<void>;
  execute(sql: string, values: unknown[], method: 'run', context: object): Promise<unknown>;
}

interface Broadcaster {
  dispatchEvent(event: string, ...rest: unknown[]): Promise<void>;
}

const watchers = new WeakMap<object, OrmTransactions>();

/** One of MikroORM's transactions or savepoints, as the stores that join it see it. */
class JoinedTransaction implements OuterTransaction<SqlTransaction> {
  readonly tx: SqlTransaction;
  readonly parent: JoinedTransaction | undefined;
  readonly participants: Participant[] = [];
  isOver = false;
  #discarded: Error | undefined;

  constructor(context: object, parent: JoinedTransaction | undefined) {
    this.parent = parent;
    const lease = new Lease({
      context,
      mayStillRun: isReadTimeout,
      release: () => undefined,
      // The connection is MikroORM's, so all that can be done is to stop its commit.
      discard: () => this.#discard(new Error('A statement of the store had no known outcome.')),
    });
    this.tx = { lease, depth: 0, signal: undefined };
  }

  join(participant: Participant): void {
    this.participants.push(participant);
  }

  /** Waits for the stores' calls, including one that was aborted and still runs. */
  async close(): Promise<void> {
    this.isOver = true;
    for (const participant of this.participants) await participant.close();
    if (this.tx.lease.isBusy)
      await this.tx.lease.control(() => Promise.resolve(), undefined).catch(() => undefined);
  }

  assertCanCommit(): void {
    for (const participant of this.participants) participant.assertCanCommit();
    if (this.#discarded) throw brokenTransaction(this.#discarded);
  }

  #discard(cause: Error): void {
    this.#discarded ??= cause;
    if (this.parent) this.parent.#discard(cause);
  }
}

/**
 * Follows the transactions of one ORM. It wraps the connection's methods, because MikroORM's transaction events miss
 * forks with a fresh event manager, and are skipped after a subscriber that throws.
 */
export class OrmTransactions {
  readonly #em: OrmEntityManager;
  readonly #connection: OrmConnection;
  readonly #isPostgresql: boolean;
  readonly #transactions = new WeakMap<object, JoinedTransaction>();

  static of(em: OrmEntityManager & { getPlatform(): object }): OrmTransactions {
    const connection = em.getConnection('write');
    const watcher =
      watchers.get(connection) ?? new OrmTransactions(em, dialectOf(em.getPlatform()).name === 'postgresql');
    watchers.set(connection, watcher);
    return watcher;
  }

  private constructor(em: OrmEntityManager, isPostgresql: boolean) {
    this.#em = em;
    this.#isPostgresql = isPostgresql;
    const connection = (this.#connection = em.getConnection('write') as OrmConnection);
    const { begin, commit, rollback } = connection;
    connection.begin = async (options) => {
      const context = await begin.call(connection, options);
      const parent = options?.ctx && this.#transactionOf(options.ctx);
      this.#transactions.set(context, new JoinedTransaction(context, parent));
      return context;
    };
    connection.commit = (context, broadcaster, ...rest) =>
      this.#commit(context, broadcaster, (watched) => commit.call(connection, context, watched, ...rest));
    connection.rollback = async (context, ...rest) => {
      const transaction = this.#transactionOf(context);
      await transaction.close();
      for (const participant of transaction.participants.splice(0)) participant.rolledBack();
      return rollback.call(connection, context, ...rest);
    };
  }

  /** The innermost `em.transactional` that the caller runs in, even if it has ended. */
  get current(): OuterTransaction<SqlTransaction> | undefined {
    const context = ormContextOf(this.#em);
    if (!context) return undefined;
    repairDriverOf(this.#em);
    if (!this.#transactions.has(context) && isSavepoint(context)) {
      throw new Error(
        'The store cannot join a nested em.transactional() that began before the store was created. Create the store first.',
      );
    }
    return this.#transactionOf(context);
  }

  #transactionOf(context: object): JoinedTransaction {
    const transaction = this.#transactions.get(context) ?? new JoinedTransaction(context, undefined);
    this.#transactions.set(context, transaction);
    return transaction;
  }

  /** If it throws before the commit, MikroORM rolls back. */
  async #commit(
    context: object,
    broadcaster: Broadcaster | undefined,
    commit: (broadcaster: Broadcaster | undefined) => Promise<void>,
  ): Promise<void> {
    const transaction = this.#transactionOf(context);
    // MikroORM's commit would do nothing, and resolve.
    if (transaction.participants.length && hasEnded(context)) {
      throw new Error(
        'This transaction was ended through the driver, so the store cannot tell whether its changes were saved. To roll back, throw inside em.transactional().',
      );
    }
    let isCommitted = false;
    let preparing: Promise<void> | undefined;
    const prepare = (): Promise<void> => (preparing ??= this.#prepare(transaction, context));
    const watched = broadcaster && (Object.create(broadcaster) as Broadcaster);
    if (watched && !transaction.parent) {
      watched.dispatchEvent = async (event, ...rest) => {
        isCommitted ||= event === 'afterTransactionCommit';
        await broadcaster.dispatchEvent(event, ...rest);
        // Last, so that the application's own hooks can still call the store.
        if (event === 'beforeTransactionCommit') await prepare();
      };
    } else await prepare();
    try {
      await commit(watched);
      isCommitted = true;
    } finally {
      if (isCommitted) await this.#announce(transaction);
    }
  }

  async #prepare(transaction: JoinedTransaction, context: object): Promise<void> {
    await transaction.close();
    transaction.assertCanCommit();
    // After a failed statement of the application, PostgreSQL answers `commit` with a silent rollback.
    if (this.#isPostgresql && !transaction.parent && transaction.participants.length)
      await this.#connection.execute('select 1', [], 'run', context);
  }

  async #announce({ participants }: JoinedTransaction): Promise<void> {
    const joined = participants.splice(0);
    if (!joined.length) return;
    const em = TransactionContext.getEntityManager(this.#em.name) ?? (this.#em as EntityManager);
    // A fork has no transaction, so subscribers can use both the store and the ORM.
    await TransactionContext.create(em.fork(), async () => {
      for (const participant of joined) await participant.committed();
    });
  }
}

/** MikroORM marks a savepoint like this in both versions. */
function isSavepoint(context: object): boolean {
  return 'savepointName' in context;
}
