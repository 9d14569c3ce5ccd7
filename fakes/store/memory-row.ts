import type { Content } from '../../src/domain/field-values.ts';
import type {
  Mapping,
  ModelMapping,
  Reference,
  ReferenceHolder,
  Stored,
  UniqueKey,
} from '../../src/persistence/mapping.ts';
import { MemoryIndexes } from './memory-indexes.ts';
import type { MemoryTransaction, RowChange } from './memory-transaction.ts';

/** One state of a row, with its index entries. */
export interface RowVersion {
  /** Undefined for a deletion. */
  readonly stored: Stored | undefined;
  /** By the place of the key in the mapping. */
  readonly keys: readonly (string | undefined)[];
  readonly links: RowLink[];
  /** PostgreSQL's FOR UPDATE, which a deletion or a changed unique key takes. It also keeps new references waiting. */
  readonly isExclusive: boolean;
}

/** The versions of a row share the link of a list item for as long as that item is unchanged. */
export interface RowLink {
  readonly to: MemoryRow;
  readonly reference: Reference;
  readonly holder: ReferenceHolder;
}

/** The rows of one type of aggregate. */
export class MemoryTable {
  readonly mapping: Mapping;
  readonly rows = new Map<Content, MemoryRow>();
  readonly #indexes = new Map<UniqueKey, Map<string, MemoryRow[]>>();
  #queryIndexes: MemoryIndexes | undefined;
  /** The number of uncommitted versions. With none, every reader sees the same rows. */
  pendingVersions = 0;

  constructor(mapping: Mapping) {
    this.mapping = mapping;
  }

  /** The rows that have each value of a key in some version, committed or not. */
  index(key: UniqueKey): Map<string, MemoryRow[]> {
    let index = this.#indexes.get(key);
    if (!index) this.#indexes.set(key, (index = new Map<string, MemoryRow[]>()));
    return index;
  }

  /** Only a model's table has them. */
  queryIndexes(): MemoryIndexes {
    return (this.#queryIndexes ??= new MemoryIndexes(
      (this.mapping as ModelMapping).table,
      this.rows.values(),
    ));
  }

  addVersion(row: MemoryRow, version: RowVersion): void {
    this.pendingVersions++;
    this.#queryIndexes?.add(row, version);
  }

  /** A pending version was committed or undone. `dropped` is the version that it replaced, or else itself. */
  settleVersion(dropped: RowVersion | undefined): void {
    this.pendingVersions--;
    if (dropped) this.#queryIndexes?.delete(dropped);
  }
}

/** One id: its committed version, and those that the transaction which holds its lock has written since. */
export class MemoryRow implements RowChange {
  readonly table: MemoryTable;
  readonly key: Content;
  committed: RowVersion | undefined;
  pending: RowVersion[] = [];
  writer: MemoryTransaction | undefined;
  /** How often a deletion was committed. A statement that waited for one does not see a new row with the same id. */
  deletions = 0;
  /** The transactions that made a reference to this row: PostgreSQL's FOR KEY SHARE. */
  sharers: Set<MemoryTransaction> | undefined;
  /** The rows that refer to this one in some version. */
  referrers: Set<MemoryRow> | undefined;

  constructor(table: MemoryTable, key: Content) {
    this.table = table;
    this.key = key;
    table.rows.set(key, this);
  }

  /** READ COMMITTED: a transaction sees its own last write, and else the last commit. */
  seenBy(tx: MemoryTransaction | undefined): RowVersion | undefined {
    const version = tx && this.writer === tx ? this.pending.at(-1) : this.committed;
    return version?.stored && version;
  }

  /** The other transaction that has written this row. */
  blockerOf(tx: MemoryTransaction): MemoryTransaction | undefined {
    return this.writer === tx ? undefined : this.writer;
  }

  /** The other transaction that has deleted this row or changed a key of it. */
  exclusiveBlockerOf(tx: MemoryTransaction): MemoryTransaction | undefined {
    return this.pending.some(({ isExclusive }) => isExclusive) ? this.blockerOf(tx) : undefined;
  }

  /** Another transaction that has made a reference to this row. */
  otherSharer(tx: MemoryTransaction): MemoryTransaction | undefined {
    if (this.sharers) for (const sharer of this.sharers) if (sharer !== tx) return sharer;
    return undefined;
  }

  /** Locks the row and adds a version, which has no index entries yet. The row is one step of `tx` for each version. */
  write(
    tx: MemoryTransaction,
    stored: Stored | undefined,
    keys: RowVersion['keys'],
    isExclusive: boolean,
  ): RowVersion {
    const version: RowVersion = { stored, keys, links: [], isExclusive };
    this.writer = tx;
    if (this.pending.length) this.pending.push(version);
    else this.pending = [version];
    this.table.addVersion(this, version);
    tx.steps.push(this);
    return version;
  }

  /** Makes the oldest pending version the committed one. */
  commit(): void {
    const replaced = this.committed;
    this.committed = this.pending.shift();
    if (!this.committed?.stored) this.deletions++;
    this.#drop(replaced);
  }

  /** Discards the newest pending version. */
  undo(): void {
    this.#drop(this.pending.pop());
  }

  /** Adds the row to the index of a unique key. It stays there while any of its versions has the key. */
  claim(place: number, key: string): void {
    const index = this.table.index(this.table.mapping.uniqueKeys[place] as UniqueKey);
    const holders = index.get(key);
    if (!holders) index.set(key, [this]);
    else if (!holders.includes(this)) holders.push(this);
  }

  link(version: RowVersion, link: RowLink): void {
    version.links.push(link);
    (link.to.referrers ??= new Set()).add(this);
  }

  share(tx: MemoryTransaction): void {
    const sharers = (this.sharers ??= new Set());
    if (sharers.has(tx)) return;
    sharers.add(tx);
    const release = (): void => void sharers.delete(tx);
    tx.steps.push({ commit: release, undo: release });
  }

  #release(place: number, key: string): void {
    if (this.pending.some(({ keys }) => keys[place] === key)) return;
    const index = this.table.index(this.table.mapping.uniqueKeys[place] as UniqueKey);
    const others = index.get(key)?.filter((holder) => holder !== this);
    if (others?.length) index.set(key, others);
    else index.delete(key);
  }

  /** Removes what only `dropped` had: its index entries, the lock, and at last the row. */
  #drop(dropped: RowVersion | undefined): void {
    this.table.settleVersion(dropped);
    for (let place = 0; dropped && place < dropped.keys.length; place++) {
      const key = dropped.keys[place];
      if (key !== undefined && key !== this.committed?.keys[place]) this.#release(place, key);
    }
    if (dropped?.links.length) {
      const kept = this.committed ? [this.committed, ...this.pending] : this.pending;
      for (const { to } of dropped.links) to.referrers?.delete(this);
      for (const { links } of kept) for (const { to } of links) to.referrers?.add(this);
    }
    if (this.pending.length) return;
    this.writer = undefined;
    if (!this.committed?.stored) this.table.rows.delete(this.key);
  }
}
