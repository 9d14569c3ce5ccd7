import { isAggregate, NO_EVENTS, setTracking, type Aggregate } from '../domain/aggregate.ts';
import { isMaybe } from '../result/maybe-classes.ts';
import { isResult } from '../result/result-classes.ts';
import { show } from '../runtime/show.ts';
import { baselineOf, setBaseline, type Baseline, type PendingWrite } from './baseline.ts';
import type { Publication } from './event-publisher.ts';
import type { Mapping, Stored } from './mapping.ts';
import { isInstance } from './state-codec.ts';
import type { Scope } from './transactions.ts';

/** What an aggregate tracked when its save or deletion began. A rollback restores it. */
export interface Tracking {
  readonly version: number;
  readonly events: Aggregate['uncommittedEvents'];
  readonly baseline: Baseline | undefined;
}

const CHANGES = { save: 'a save sets its version', delete: 'a deletion clears its events' };

export function assertAggregate(
  { name, type }: Mapping,
  aggregate: unknown,
  action: 'save' | 'delete' = 'save',
): void {
  const isOwn = isAggregate(aggregate) && isInstance(aggregate, type);
  if (isOwn && !Object.isFrozen(aggregate)) return;
  const problem = isOwn ? `it is frozen, and ${CHANGES[action]}` : `it got ${show(aggregate)}`;
  const hint = isResult(aggregate) || isMaybe(aggregate) ? ' Unwrap it first.' : '';
  throw new TypeError(`Cannot ${action} ${name}: ${problem}.${hint}`);
}

export function trackingOf(aggregate: Aggregate, mapping: Mapping): Tracking {
  const { version, uncommittedEvents: events } = aggregate;
  return { version, events, baseline: baselineOf(aggregate, mapping) };
}

/**
 * Marks a save as done, or a deletion if nothing is `stored`. Returns the events to publish now, which are none in
 * a transaction. Events that were raised while it ran stay uncommitted.
 */
export function accept<Tx>(
  mapping: Mapping,
  aggregate: Aggregate,
  stored: Stored | undefined,
  before: Tracking,
  scope: Scope<Tx> | undefined,
): readonly Publication[] {
  const { version, events } = before;
  const raised = aggregate.uncommittedEvents;
  setTracking(
    aggregate,
    stored?.version ?? version,
    raised === events ? NO_EVENTS : Object.freeze(raised.slice(events.length)),
  );
  const write = scope && addToScope(scope, mapping, aggregate, before);
  if (stored) setBaseline(aggregate, { mapping, stored, isLoaded: false, write });
  return scope || !events.length ? NO_EVENTS : publicationsOf(mapping, aggregate, events);
}

/** Leaves it to the transaction to publish a change's events, or to restore what the aggregate tracked before. */
function addToScope<Tx>(
  scope: Scope<Tx>,
  mapping: Mapping,
  aggregate: Aggregate,
  { version, events, baseline }: Tracking,
): PendingWrite {
  const write = { isRolledBack: false };
  const stream = streamOf(mapping, aggregate.id);
  const earlier = scope.writes.get(stream);
  scope.writes.set(stream, write);
  scope.changes.push({
    publications: publicationsOf(mapping, aggregate, events),
    undo() {
      write.isRolledBack = true;
      if (earlier) scope.writes.set(stream, earlier);
      else scope.writes.delete(stream);
      setTracking(aggregate, version, Object.freeze([...events, ...aggregate.uncommittedEvents]));
      setBaseline(aggregate, baseline);
    },
  });
  return write;
}

function publicationsOf(mapping: Mapping, { id }: Aggregate, events: Tracking['events']): Publication[] {
  return events.map((event) => ({
    event,
    origin: { type: mapping.type, id },
    stream: streamOf(mapping, id),
  }));
}

/** A string that identifies one aggregate within a store. */
export function streamOf(mapping: Mapping, id: unknown): string {
  return `${mapping.name} ${mapping.keyOf(id)}`;
}
