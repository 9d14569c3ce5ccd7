import { DriverException, type MikroORM } from '@mikro-orm/core';
import type { Call } from '../persistence/storage.ts';
import { abortable } from '../runtime/abortable.ts';
import { dialectOf, type Dialect } from './dialect.ts';
import type { Statement, Target } from './statement.ts';

/** What the store uses of an ORM, whatever its driver. */
export type Orm = Pick<MikroORM, 'getMetadata'> & {
  readonly config: { get(key: 'schema'): string | undefined };
  readonly em: Pick<MikroORM['em'], 'getConnection' | 'getPlatform'>;
};

/** A transaction, or a savepoint in one. */
export interface SqlTransaction {
  readonly lease: Lease;
  /** 0 for the transaction itself. */
  readonly depth: number;
}

/** The parts of Kysely, under MikroORM 7, that hold one connection. */
interface Client {
  connection(): { execute(use: (context: unknown) => Promise<void>): Promise<void> };
}

/** One connection, held for a transaction. Its statements run in turn. */
class Lease {
  readonly context: unknown;
  readonly end: (how: 'commit' | 'rollback') => Promise<unknown>;
  /** Above 0 after an abort, while the statement that it left behind runs on. */
  running = 0;
  #last: Promise<unknown> = Promise.resolve();

  constructor(context: unknown, end: Lease['end']) {
    this.context = context;
    this.end = end;
  }

  inTurn<T>(action: () => Promise<T>): Promise<T> {
    this.running++;
    const turn = this.#last.then(action).finally(() => this.running--);
    this.#last = turn.catch(() => undefined);
    return turn;
  }
}

/** Runs statements and transactions on MikroORM's connection, so that its pool, logging and escaping apply. */
export class SqlConnection implements Target {
  readonly dialect: Dialect;
  readonly schema: string | undefined;
  readonly #orm: Orm;

  constructor(orm: Orm) {
    this.#orm = orm;
    this.dialect = dialectOf(orm.em.getPlatform());
    this.schema = this.dialect.name === 'postgresql' ? orm.config.get('schema') : undefined;
  }

  rows(statement: Statement, call: Call<SqlTransaction>): Promise<Record<string, unknown>[]> {
    return this.#run(statement, 'all', call) as Promise<Record<string, unknown>[]>;
  }

  /** Gives the number of rows that the statement changed. */
  async change(statement: Statement, call: Call<SqlTransaction>): Promise<number> {
    return ((await this.#run(statement, 'run', call)) as { affectedRows: number }).affectedRows;
  }

  async begin({ tx, signal }: Call<SqlTransaction>): Promise<SqlTransaction> {
    if (tx) {
      const savepoint = { lease: tx.lease, depth: tx.depth + 1 };
      await this.#control(savepoint, 'savepoint');
      return savepoint;
    }
    const opening = this.#open().then((lease) => ({ lease, depth: 0 }));
    try {
      return await abortable(opening, signal);
    } catch (thrown) {
      // The connection may still arrive after an abort.
      opening.then((late) => this.rollback(late)).catch(() => undefined);
      throw thrown;
    }
  }

  async commit(tx: SqlTransaction): Promise<void> {
    await (tx.depth ? this.#control(tx, 'release savepoint') : tx.lease.inTurn(() => tx.lease.end('commit')));
  }

  async rollback(tx: SqlTransaction): Promise<void> {
    const { lease } = tx;
    const isBlocked = lease.running > 0;
    const undoing = tx.depth
      ? this.#control(tx, 'rollback to savepoint', 'release savepoint')
      : lease.inTurn(() => lease.end('rollback'));
    // A statement that was aborted may wait long for a lock. Nothing can commit before this rollback has had its turn.
    if (!isBlocked) await undoing;
  }

  #control({ lease, depth }: SqlTransaction, ...commands: string[]): Promise<void> {
    return lease.inTurn(async () => {
      for (const command of commands)
        await this.#execute(`${command} trellis_${depth}`, [], 'run', lease.context);
    });
  }

  #run(
    { sql, values }: Statement,
    method: 'all' | 'run',
    { tx, signal }: Call<SqlTransaction>,
  ): Promise<unknown> {
    signal?.throwIfAborted();
    const execute = (): Promise<unknown> => this.#execute(sql, values, method, tx?.lease.context);
    return abortable(tx ? tx.lease.inTurn(execute) : execute(), signal);
  }

  async #execute(
    sql: string,
    values: readonly unknown[],
    method: 'all' | 'run',
    context: unknown,
  ): Promise<unknown> {
    try {
      return await this.#orm.em.getConnection('write').execute(sql, [...values], method, context);
    } catch (thrown) {
      throw thrown instanceof DriverException
        ? thrown
        : this.#orm.em
            .getPlatform()
            .getExceptionConverter()
            .convertException(thrown as Error);
    }
  }

  async #open(): Promise<Lease> {
    const connection = this.#orm.em.getConnection('write');
    if (!('getClient' in connection)) {
      // MikroORM 6.
      const context: unknown = await connection.begin(
        this.dialect.name === 'postgresql' ? ({ isolationLevel: 'read committed' } as object) : {},
      );
      return new Lease(context, (how) => connection[how](context));
    }
    // Not MikroORM 7's own `begin`, whose connection never returns to the pool if the rollback fails, as it does on a dead one.
    await connection.ensureConnection();
    let release = (): void => undefined;
    const context = await new Promise((resolve, reject) => {
      const hold = (held: unknown): Promise<void> => new Promise((done) => ((release = done), resolve(held)));
      (connection.getClient as () => Client)().connection().execute(hold).catch(reject);
    });
    const lease = new Lease(context, async (how) => {
      try {
        await this.#execute(how, [], 'run', context);
      } catch (thrown) {
        // A commit that failed is followed by a rollback, which needs the connection.
        if (how === 'rollback') release();
        throw thrown;
      }
      release();
    });
    await this.#execute(this.dialect.begin, [], 'run', context).catch((thrown: unknown) => {
      release();
      throw thrown;
    });
    return lease;
  }
}
