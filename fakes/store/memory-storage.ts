import type { Content } from '../../src/domain/field-values.ts';
import type { Baseline } from '../../src/persistence/baseline.ts';
import type { GroupPart, GroupPlan } from '../../src/persistence/group-plan.ts';
import type { Mapping, ModelMapping, Stored } from '../../src/persistence/mapping.ts';
import { planQuery, type QueryPlan } from '../../src/persistence/query-plan.ts';
import type { Query } from '../../src/persistence/query.ts';
import type { Call, Expected, Storage } from '../../src/persistence/storage.ts';
import type { WriteRejection } from '../../src/persistence/store-errors.ts';
import { transactionIsOpen } from '../../src/persistence/transactions.ts';
import type { Awaitable } from '../../src/result/async-result.ts';
import { countIndexed, findIndexed, groupIndexed } from './indexed-search.ts';
import { removeRow } from './memory-deletes.ts';
import { MemoryRow, MemoryTable } from './memory-row.ts';
import { matches, search } from './memory-scan.ts';
import { MemoryTransaction } from './memory-transaction.ts';
import { writeRow, type WriteOperation } from './memory-writes.ts';

/** A transaction, or a savepoint in one. */
export interface Savepoint {
  readonly transaction: MemoryTransaction;
  /** The number of steps before it. */
  readonly mark: number;
  readonly isOutermost: boolean;
}

/** The committed aggregates of each mapping. */
export type Contents = ReadonlyMap<Mapping, readonly Stored[]>;

/** Rows in memory, with the locks and the isolation of PostgreSQL's READ COMMITTED. */
export class MemoryStorage implements Storage<Savepoint> {
  readonly #tables = new Map<Mapping, MemoryTable>();
  #open = 0;
  #waits = 0;

  constructor(mappings: readonly Mapping[]) {
    for (const mapping of mappings) this.#tables.set(mapping, new MemoryTable(mapping));
  }

  begin({ tx }: Call<Savepoint>): Savepoint {
    if (tx) return { transaction: tx.transaction, mark: tx.transaction.steps.length, isOutermost: false };
    this.#open++;
    return { transaction: new MemoryTransaction(), mark: 0, isOutermost: true };
  }

  commit({ transaction, isOutermost }: Savepoint): void {
    if (!isOutermost) return;
    this.#open--;
    transaction.commit();
  }

  rollback({ transaction, mark, isOutermost }: Savepoint): void {
    if (isOutermost) this.#open--;
    transaction.rollBackTo(mark);
  }

  get(mapping: Mapping, key: Content, { tx }: Call<Savepoint>): Stored | undefined {
    return this.#table(mapping).rows.get(key)?.seenBy(tx?.transaction)?.stored;
  }

  has(mapping: Mapping, key: Content, call: Call<Savepoint>): boolean {
    return this.get(mapping, key, call) !== undefined;
  }

  find(mapping: Mapping, query: Query, { tx }: Call<Savepoint>): Stored[] {
    const table = this.#table(mapping);
    if (!mapping.model) return search(table, query, tx?.transaction);
    return findIndexed(table, planOf(mapping, query), tx?.transaction);
  }

  count(mapping: Mapping, query: Query, { tx }: Call<Savepoint>): number {
    const table = this.#table(mapping);
    if (mapping.model)
      return countIndexed(table, planOf(mapping, query).condition, tx?.transaction, query.limit);
    const found = matches(table, query, tx?.transaction);
    let count = 0;
    while (count !== query.limit && !found.next().done) count++;
    return count;
  }

  group(mapping: Mapping, query: Query, plan: GroupPlan, { tx }: Call<Savepoint>): GroupPart[] {
    return groupIndexed(this.#table(mapping), planOf(mapping, query).condition, plan, tx?.transaction);
  }

  write(
    mapping: Mapping,
    stored: Stored,
    replaces: number,
    call: Call<Savepoint>,
    baseline?: Baseline,
  ): Awaitable<WriteRejection | undefined> {
    const savepoint = this.begin(call);
    const writing = writeRow(
      this.#tables,
      this.#table(mapping),
      stored,
      replaces,
      savepoint.transaction,
      baseline?.stored,
    );
    return this.#drive(writing, savepoint, call.signal);
  }

  remove(
    mapping: Mapping,
    key: Content,
    call: Call<Savepoint>,
    expected?: Expected,
  ): Awaitable<WriteRejection | undefined> {
    const savepoint = this.begin(call);
    return this.#drive(
      removeRow(this.#tables, this.#table(mapping), key, savepoint.transaction, expected),
      savepoint,
      call.signal,
    );
  }

  /** Inserts all rows or none. Returns the first row that was rejected, if any. */
  insertAll(
    mapping: Mapping,
    rows: readonly Stored[],
  ): { stored: Stored; rejection: WriteRejection } | undefined {
    this.#assertIdle('seed');
    const transaction = new MemoryTransaction();
    try {
      for (const stored of rows) {
        const { value } = writeRow(this.#tables, this.#table(mapping), stored, 0, transaction).next();
        if (value) return { stored, rejection: value as WriteRejection };
      }
      transaction.commit();
      return undefined;
    } finally {
      transaction.rollBackTo(0);
    }
  }

  contents(): Contents {
    const committed = ({ rows }: MemoryTable): Stored[] =>
      [...rows.values()].flatMap((row) => row.committed?.stored ?? []);
    return new Map([...this.#tables].map(([mapping, table]) => [mapping, committed(table)]));
  }

  /** Replaces every row with contents that are known to meet the constraints. */
  replace(contents: Contents, action: string): void {
    this.#assertIdle(action);
    const transaction = new MemoryTransaction();
    for (const mapping of this.#tables.keys()) {
      const table = new MemoryTable(mapping);
      this.#tables.set(mapping, table);
      for (const stored of contents.get(mapping) ?? []) {
        new MemoryRow(table, mapping.keyOf(stored.id)).write(transaction, stored, [], false);
      }
    }
    // Now that every row is there, in whatever order they refer to each other, each is written again with its keys.
    for (const [mapping, rows] of contents) {
      for (const stored of rows)
        writeRow(this.#tables, this.#table(mapping), stored, stored.version, transaction).next();
    }
    transaction.commit();
  }

  #assertIdle(action: string): void {
    if (this.#open) throw transactionIsOpen(action);
  }

  #table(mapping: Mapping): MemoryTable {
    return this.#tables.get(mapping) as MemoryTable;
  }

  /** Runs a write to its end, at once unless it has to wait for a lock. */
  #drive(
    writing: WriteOperation,
    savepoint: Savepoint,
    signal: AbortSignal | undefined,
  ): Awaitable<WriteRejection | undefined> {
    let step: ReturnType<WriteOperation['next']>;
    try {
      step = writing.next();
    } catch (thrown) {
      this.rollback(savepoint);
      throw thrown;
    }
    return step.done
      ? this.#end(savepoint, step.value)
      : this.#resumeAfter(step.value, writing, savepoint, signal);
  }

  #resumeAfter(
    blocker: MemoryTransaction,
    writing: WriteOperation,
    savepoint: Savepoint,
    signal: AbortSignal | undefined,
  ): Promise<WriteRejection | undefined> {
    return savepoint.transaction.waitFor(blocker, this.#waits++, signal).then(
      (outcome) =>
        outcome === 'retry'
          ? this.#drive(writing, savepoint, signal)
          : this.#end(savepoint, { reason: outcome }),
      (thrown: unknown) => {
        this.rollback(savepoint);
        throw thrown;
      },
    );
  }

  #end(savepoint: Savepoint, rejection: WriteRejection | undefined): WriteRejection | undefined {
    if (rejection) this.rollback(savepoint);
    else this.commit(savepoint);
    return rejection;
  }
}

function planOf(mapping: Mapping, query: Query): QueryPlan {
  return query.plan ?? planQuery(mapping as ModelMapping, query);
}
