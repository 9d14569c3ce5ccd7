import type { Content } from '../../src/domain/field-values.ts';
import type { Expected } from '../../src/persistence/storage.ts';
import type { MemoryRow, MemoryTable, RowLink, RowVersion } from './memory-row.ts';
import type { MemoryTransaction } from './memory-transaction.ts';
import { isInList, matchesStored, waitForRow, type Tables, type WriteOperation } from './memory-writes.ts';

// Deletions as PostgreSQL does them under READ COMMITTED. They wait and resume as the other writes do.

export function* removeRow(
  tables: Tables,
  table: MemoryTable,
  id: Content,
  tx: MemoryTransaction,
  expected?: Expected,
): WriteOperation {
  const row = table.rows.get(id);
  if (expected && !(row && (yield* lockUnchanged(row, tx, expected)))) return { reason: 'stale' };
  if (!row || !(yield* waitToDelete(row, tx))) return { reason: 'not-found' };
  row.write(tx, undefined, [], true);

  const removed = [row];
  for (const parent of removed) {
    for (const referrer of [...(parent.referrers ?? [])]) {
      const follows = (): boolean =>
        linksBetween(referrer, parent, tx).some(({ reference }) => reference.cascades);
      // The transaction that it waited for may have changed the reference.
      if (!follows() || !(yield* waitToDelete(referrer, tx)) || !follows()) continue;
      referrer.write(tx, undefined, [], true);
      removed.push(referrer);
    }
  }
  return yield* rejectIfReferenced(tables, removed, tx);
}

/** Takes the lock of an update that changes nothing, if the row is the one that is expected. */
function* lockUnchanged(
  row: MemoryRow,
  tx: MemoryTransaction,
  { version, baseline }: Expected,
): Generator<MemoryTransaction, boolean, void> {
  const hasVersion = (): boolean => row.seenBy(tx)?.stored?.version === version;
  if (!hasVersion() || !(yield* waitForRow(row, tx, () => row.blockerOf(tx))) || !hasVersion()) return false;
  const current = row.seenBy(tx) as RowVersion;
  if (baseline && !matchesStored(row.table.mapping, current, baseline.stored)) return false;
  const locked = row.write(tx, current.stored, current.keys, false);
  for (const link of current.links) row.link(locked, link);
  return true;
}

function waitToDelete(row: MemoryRow, tx: MemoryTransaction): Generator<MemoryTransaction, boolean, void> {
  return waitForRow(row, tx, () => row.blockerOf(tx) ?? row.otherSharer(tx));
}

function linksBetween(from: MemoryRow, target: MemoryRow, tx: MemoryTransaction): RowLink[] {
  return from.seenBy(tx)?.links.filter(({ to }) => to === target) ?? [];
}

/** The other transaction that has deleted or replaced all these list items. */
function rewriterOf(
  row: MemoryRow,
  links: readonly RowLink[],
  tx: MemoryTransaction,
): MemoryTransaction | undefined {
  const kept = new Set(row.pending.at(-1)?.links);
  return links.some((link) => kept.has(link)) ? undefined : row.blockerOf(tx);
}

function* rejectIfReferenced(
  tables: Tables,
  removed: readonly MemoryRow[],
  tx: MemoryTransaction,
): WriteOperation {
  for (;;) {
    const holding = new Set<MemoryTable>();
    let blocker: MemoryTransaction | undefined;
    for (const row of removed) {
      for (const referrer of row.referrers ?? []) {
        const links = linksBetween(referrer, row, tx);
        if (!links.length) continue;
        // Whoever is deleting the row that holds the reference may yet set this one free.
        const remover = links.every(isInList)
          ? rewriterOf(referrer, links, tx)
          : referrer.exclusiveBlockerOf(tx);
        if (remover) blocker = remover;
        else holding.add(referrer.table);
      }
    }
    const first = [...tables.values()].find((each) => holding.has(each));
    if (first) return { reason: 'referenced', by: first.mapping.name };
    if (!blocker) return undefined;
    yield blocker;
  }
}
