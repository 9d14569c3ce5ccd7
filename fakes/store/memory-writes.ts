import { isSameStored } from '../../src/persistence/baseline.ts';
import type { Mapping, Reference, Stored, UniqueKey } from '../../src/persistence/mapping.ts';
import type { WriteRejection } from '../../src/persistence/store-errors.ts';
import { cellOf } from '../../src/persistence/table.ts';
import { MemoryRow, type MemoryTable, type RowLink, type RowVersion } from './memory-row.ts';
import type { MemoryTransaction } from './memory-transaction.ts';

// Writes as PostgreSQL does them under READ COMMITTED. Each yields a transaction that it must wait for, and checks
// again when resumed. After a rejection, the caller undoes what was written.

export type WriteOperation = Generator<MemoryTransaction, WriteRejection | undefined, void>;
export type Tables = ReadonlyMap<Mapping, MemoryTable>;

export function* writeRow(
  tables: Tables,
  table: MemoryTable,
  stored: Stored,
  replaces: number,
  tx: MemoryTransaction,
  expected?: Stored,
): WriteOperation {
  const { mapping } = table;
  const id = mapping.keyOf(stored.id);
  const keys = keysOf(mapping, stored);
  let row = table.rows.get(id);
  let before = row?.seenBy(tx);
  if (replaces && before?.stored?.version !== replaces) return { reason: 'stale' };
  if (expected && !matchesStored(mapping, before, expected)) return { reason: 'stale' };
  const isExclusive = replaces > 0 && changesKey(before, keys);

  for (let blocker; (blocker = row?.blockerOf(tx) ?? (isExclusive ? row?.otherSharer(tx) : undefined));) {
    yield blocker;
    row = table.rows.get(id);
    if (!replaces || row?.seenBy(tx) === before) continue;
    before = row?.seenBy(tx);
    // The rival may have replaced the aggregate with an identical one, which a database cannot tell apart.
    if (!expected || !matchesStored(mapping, before, expected)) return { reason: 'stale' };
  }
  if (!replaces && row?.seenBy(tx)) return { reason: 'duplicate-id' };
  row ??= new MemoryRow(table, id);
  const previous = replaces ? before : undefined;
  const version = row.write(tx, stored, keys, isExclusive);

  for (let place = 0; place < keys.length; place++) {
    const key = keys[place];
    if (key === undefined || key === previous?.keys[place]) continue;
    const unique = mapping.uniqueKeys[place] as UniqueKey;
    if (table.index(unique).has(key) && (yield* isTaken(row, place, key, tx)))
      return { reason: 'duplicate-key', fields: unique.fieldsOf(stored) };
    row.claim(place, key);
  }
  return mapping.references.length ? yield* linkRow(tables, row, version, previous, tx) : undefined;
}

function keysOf({ uniqueKeys }: Mapping, stored: Stored): RowVersion['keys'] {
  return uniqueKeys.map((key) => key.keyOf(stored));
}

function changesKey(before: RowVersion | undefined, keys: RowVersion['keys']): boolean {
  return keys.some((key, place) => key !== before?.keys[place]);
}

export function matchesStored(mapping: Mapping, version: RowVersion | undefined, expected: Stored): boolean {
  return version?.stored !== undefined && isSameStored(mapping, version.stored, expected);
}

function* isTaken(
  row: MemoryRow,
  place: number,
  key: string,
  tx: MemoryTransaction,
): Generator<MemoryTransaction, boolean, void> {
  const index = row.table.index(row.table.mapping.uniqueKeys[place] as UniqueKey);
  for (;;) {
    const others = index.get(key)?.filter((holder) => holder !== row) ?? [];
    const blocker = others.find((holder) => holder.blockerOf(tx))?.writer;
    if (!blocker) return others.some((holder) => holder.seenBy(tx)?.keys[place] === key);
    yield blocker;
  }
}

/** Waits while the row has a rival, and says whether it is still there. */
export function* waitForRow(
  row: MemoryRow,
  tx: MemoryTransaction,
  blockerOf: () => MemoryTransaction | undefined,
): Generator<MemoryTransaction, boolean, void> {
  const { deletions } = row;
  const isThere = (): boolean => row.deletions === deletions && row.seenBy(tx) !== undefined;
  for (let blocker; isThere() && (blocker = blockerOf());) yield blocker;
  return isThere();
}

function* linkRow(
  tables: Tables,
  row: MemoryRow,
  version: RowVersion,
  previous: RowVersion | undefined,
  tx: MemoryTransaction,
): WriteOperation {
  for (const reference of row.table.mapping.references) {
    const target = reference.target();
    // A FakeRepository has no table but its own.
    const rows = (target.type === row.table.mapping.type ? row.table : tables.get(target))?.rows;
    if (!rows) continue;
    const { positions, columns } = reference.table;
    const earlier = previous && linksByPlace(previous, reference);
    for (const holder of reference.holdersOf(version.stored as Stored)) {
      const { id, record, place } = holder;
      const to = rows.get(target.keyOf(id));
      const link = earlier?.get(place);
      // A list item is written anew if any of its columns changes. Any other reference is checked only when it
      // changes, or when its transaction has written the row before.
      const isKept = positions.length
        ? link && columns.every((column) => cellOf(column, record) === cellOf(column, link.holder.record))
        : previous === row.committed && previous?.links.some((each) => each.to === to && !isInList(each));
      if (!to || !(yield* waitForRow(to, tx, () => (isKept ? undefined : to.exclusiveBlockerOf(tx)))))
        return { reason: 'missing-reference', target: target.name, id };
      if (!isKept) to.share(tx);
      row.link(version, isKept && link?.to === to ? link : { to, reference, holder });
    }
  }
  return undefined;
}

function linksByPlace({ links }: RowVersion, reference: Reference): Map<string, RowLink> | undefined {
  if (!reference.table.positions.length) return undefined;
  return new Map(
    links.filter((link) => link.reference === reference).map((link) => [link.holder.place, link]),
  );
}

export function isInList({ reference }: RowLink): boolean {
  return reference.table.positions.length > 0;
}
