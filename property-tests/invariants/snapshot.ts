import { isAggregate } from '../../src/domain/aggregate.ts';
import { brandOf } from '../../src/runtime/brand.ts';
import { copyState, UncopyableError } from '../../src/runtime/copy-state.ts';
import { sameContent } from '../../src/runtime/same-content.ts';
import { show } from '../../src/runtime/show.ts';
import { Violation } from '../run-check.ts';
import type { Rules } from './rules.ts';

/** All that a refused command must leave as it was. */
export interface Snapshot {
  readonly state: unknown;
  readonly events: readonly unknown[];
}

const MOST_DIFFERENCES = 10;

/** The subject as it is now. It shares the subject's objects. */
export function viewOf(subject: unknown, { state }: Rules): Snapshot {
  return {
    state: state ? state(subject) : subject,
    events: isAggregate(subject) ? subject.uncommittedEvents : [],
  };
}

export function snapshotOf(subject: unknown, rules: Rules): Snapshot {
  const { state, events } = viewOf(subject, rules);
  try {
    return { state: copyState(state), events };
  } catch (thrown) {
    if (!(thrown instanceof UncopyableError)) throw thrown;
    const advice = rules.state
      ? 'Let `state` return plain data.'
      : 'Add `state`, a function that reads the subject as plain data, so that changes can be seen.';
    throw new Violation(`${thrown.message} ${advice}`, { cause: thrown });
  }
}

/** What changed, one line for each field or event. */
export function describeChanges(before: Snapshot, after: Snapshot): string[] {
  const lines = differences(before.state, after.state, '', []);
  if (!sameContent(before.events, after.events)) {
    const raised = after.events.filter((event) => !before.events.includes(event));
    lines.push(
      ...(raised.length ? raised.map((event) => `raised ${show(event)}`) : ['its events were dropped']),
    );
  }
  const more = lines.length - MOST_DIFFERENCES;
  return more > 0 ? [...lines.slice(0, MOST_DIFFERENCES), `and ${more} more`] : lines;
}

function differences(before: unknown, after: unknown, path: string, parents: readonly unknown[]): string[] {
  if (parents.includes(before) || sameContent(before, after)) return [];
  if (hasFields(before) && hasFields(after) && before.constructor === after.constructor) {
    const keys = [...new Set([...Object.keys(before), ...Object.keys(after)])];
    const lines = keys.flatMap((key) => {
      const within = Array.isArray(before) ? `${path}[${key}]` : path ? `${path}.${key}` : key;
      return differences(before[key], after[key], within, [...parents, before]);
    });
    if (lines.length || parents.length) return lines;
  }
  return [`${path || 'it'} was ${show(before)} and is ${show(after)}`];
}

function hasFields(value: unknown): value is Record<string, unknown> {
  const isOrdinary = Array.isArray(value) || Object.prototype.toString.call(value) === '[object Object]';
  return isOrdinary && (brandOf(value) ?? 'entity') === 'entity';
}
