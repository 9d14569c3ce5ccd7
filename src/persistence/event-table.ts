import type { DomainEvent } from '../domain/aggregate.ts';
import type { Awaitable } from '../result/async-result.ts';
import type { Mapping, Stored } from './mapping.ts';
import type { Query } from './query.ts';
import type { Call, Storage } from './storage.ts';
import type { WriteRejection } from './store-errors.ts';

/** Makes a model an outbox: its rows are written with other aggregates' changes. */
export interface EventTable {
  /** Whether the outbox was defined for this class, or for one that it extends. */
  covers(type: Mapping['type']): boolean;
  /** Returns undefined if it stores none of these events, and throws for an event that it cannot store. */
  rowsFor(source: Mapping, id: unknown, events: readonly DomainEvent[]): EventRows | undefined;
}

/** The rows for the events of one change. */
export interface EventRows {
  /** Finds the aggregate's newest row. It runs while the aggregate is locked, so no other row can come between. */
  readonly newest: Query;
  after(newest: Stored | undefined): readonly Stored[];
}

/** A save or a deletion of one aggregate. */
export type Write<Tx> = (call: Call<Tx>) => Awaitable<WriteRejection | undefined>;

/** Extends `write` to also store the events in the store's outboxes, all or nothing. */
export function withEventRows<Tx, M extends Mapping>(
  { storage, outboxes }: { readonly storage: Storage<Tx, M>; readonly outboxes: readonly M[] },
  change: { readonly mapping: M; readonly id: unknown; readonly events: readonly DomainEvent[] },
  write: Write<Tx>,
): Write<Tx> {
  const pending = outboxes.flatMap((outbox) => {
    const rows = outbox.eventTable?.rowsFor(change.mapping, change.id, change.events);
    return rows ? [{ outbox, rows }] : [];
  });
  if (!pending.length) return write;

  async function writeAll(call: Call<Tx>): Promise<WriteRejection | undefined> {
    const rejection = await write(call);
    if (rejection) return rejection;
    for (const { outbox, rows } of pending) {
      const [newest] = await storage.find(outbox, rows.newest, call);
      for (const row of rows.after(newest)) {
        const rejected = await storage.write(outbox, row, 0, call);
        if (rejected) throw new Error(`The outbox could not store an event: ${rejected.reason}.`);
      }
    }
    call.signal?.throwIfAborted();
    return undefined;
  }

  return async (call) => {
    const tx = await storage.begin(call);
    let rejection: WriteRejection | undefined;
    try {
      rejection = await writeAll({ tx, signal: call.signal });
      if (!rejection) await storage.commit(tx);
    } catch (thrown) {
      // A rollback fails when the connection is gone. It must not hide why it was needed.
      await (async () => storage.rollback(tx))().catch(() => undefined);
      throw thrown;
    }
    if (rejection) await storage.rollback(tx);
    return rejection;
  };
}
