import { isMaybe } from '../../../src/result/maybe-classes.ts';
import { ReturnValueError } from '../../../src/result/return-value.ts';
import { sameContent } from '../../../src/runtime/same-content.ts';
import { differences, type Difference } from '../../runner/differences.ts';
import type { InexactFields } from './inexact-fields.ts';
import { convert, Placeholder, toComparable, type State, type View } from './state.ts';
import { groupTimes, noiseBetween, toleranceFor, type Period } from './time-tolerance.ts';
import {
  countGeneratedParts,
  isCounted,
  isIdColumn,
  isNumber,
  isReferenceColumn,
  isTime,
  keyOf,
} from './value-kinds.ts';

/** What one run did to the state. */
export interface StateChange {
  readonly before: State;
  readonly after: State;
  /** Compared in order, if present. */
  readonly events?: readonly unknown[];
  readonly period: Period;
}

/** The values of each column. */
type Columns = Map<string, unknown[]>;
/** For each column of times that differ between identical runs, the most that `noiseBetween` has found. */
type Noise = Map<string, number>;
/** For each column whose times are compared with a tolerance, what stands for a time. */
type TimeGroups = ReadonlyMap<string, (time: unknown) => Placeholder>;

/** A random value may happen to repeat, so a difference is confirmed this often before it counts. */
export const CONFIRMATIONS = 4;

const KEYS = ' keys';
const ARRANGED = new Placeholder('as arranged');

/**
 * Compares the final states of runs, apart from values that say nothing about correctness: generated ids, salts,
 * sequence values and small differences in time. It learns which columns vary from pairs of identical runs.
 */
export class StateComparer {
  readonly #ignoresOrder: boolean;
  readonly #generated = new Set<string>();
  readonly #noise: Noise = new Map();
  readonly #noiseOfRun = new WeakMap<StateChange, Noise>();
  readonly #inexact: InexactFields;
  readonly #dictionaries = new Set<string>();
  /** The initial values that identical runs have in common. */
  #fixed: Set<string> | undefined;

  constructor(inexact: InexactFields, { ignoresOrder }: { readonly ignoresOrder: boolean }) {
    this.#inexact = inexact;
    this.#ignoresOrder = ignoresOrder;
  }

  /** Learns from two runs that did the same. Returns false, and learns nothing, if they differ in more than values. */
  learn(first: StateChange, second: StateChange): boolean {
    const [left, right] = [first, second].map((run) => this.#columns(run.after, run.events)) as [
      Columns,
      Columns,
    ];
    const varying = [...new Set([...left.keys(), ...right.keys()])].filter(
      (column) => !sameContent(shown(left.get(column)), shown(right.get(column))),
    );
    const hasSameSize = (column: string): boolean => left.get(column)?.length === right.get(column)?.length;
    const dictionary = varying.find((column) => column.endsWith(KEYS) && hasSameSize(column));
    if (dictionary) {
      this.#dictionaries.add(dictionary.slice(0, -KEYS.length));
      return this.learn(first, second);
    }
    if (!varying.every(hasSameSize)) return false;

    const [initial, otherInitial] = [first, second].map(({ before }) => this.#columns(before)) as [
      Columns,
      Columns,
    ];
    for (const column of varying) {
      const [mine, theirs] = [left, right].map((each) => each.get(column)?.filter((value) => !isTime(value)));
      if (sameContent(shown(mine), shown(theirs))) continue;
      assertComparable(column, initial.get(column), otherInitial.get(column), left.get(column));
      this.#generated.add(column);
      this.#inexact.ignored.add(column);
    }
    this.#measureNoise(first, second, this.#noise);
    const others = valuesOf(otherInitial);
    this.#fixed = new Set(
      [...valuesOf(initial)].filter((key) => others.has(key) && this.#fixed?.has(key) !== false),
    );
    return true;
  }

  /**
   * Learns from two runs that may have done different things. Their differences could be the bug itself, so they
   * widen the tolerance only for `first`.
   */
  learnTimes(first: StateChange, second: StateChange): void {
    const noise = this.#noiseOfRun.get(first) ?? new Map<string, number>();
    this.#noiseOfRun.set(first, noise);
    this.#measureNoise(first, second, noise);
    for (const column of noise.keys()) if (!this.#noise.has(column)) this.#noise.set(column, 0);
  }

  /** Empty if the runs ended alike. `left` is from `actual`. */
  differences(actual: StateChange, expected: StateChange): Difference[] {
    const times = this.#groupTimes(actual, expected);
    const compare = (ignoresSequences: boolean): Difference[] =>
      differences(
        this.#comparable(actual, times, ignoresSequences),
        this.#comparable(expected, times, ignoresSequences),
      );
    const exact = compare(false);
    if (!exact.length) return exact;
    const loose = compare(true);
    return loose.length < exact.length ? loose : exact;
  }

  #measureNoise(first: StateChange, second: StateChange, noise: Noise): void {
    const others = this.#times(second);
    for (const [column, times] of this.#times(first)) {
      const otherTimes = others.get(column) ?? [];
      if (sameContent(shown(times), shown(otherTimes))) continue;
      const found = noiseBetween(
        { times, period: first.period },
        { times: otherTimes, period: second.period },
      );
      noise.set(column, Math.max(found, noise.get(column) ?? 0));
    }
  }

  #groupTimes(actual: StateChange, expected: StateChange): TimeGroups {
    const groups = new Map<string, (time: unknown) => Placeholder>();
    const hasClockMoved = actual.period.simulated > 0 || expected.period.simulated > 0;
    if (!hasClockMoved && !this.#noise.size) return groups;
    const [left, right] = [this.#times(actual), this.#times(expected)];
    for (const column of new Set([...left.keys(), ...right.keys()])) {
      const shared = this.#noise.get(column);
      if (shared === undefined && !hasClockMoved) continue;
      const noise = this.#noiseOfRun.get(actual)?.get(column);
      const tolerance = toleranceFor(
        actual.period,
        expected.period,
        noise ? Math.max(noise, shared ?? 0) : shared,
      );
      groups.set(column, groupTimes([...(left.get(column) ?? []), ...(right.get(column) ?? [])], tolerance));
      this.#inexact.approximate.add(column);
    }
    return groups;
  }

  #times({ after, events }: StateChange): Columns {
    const times: Columns = new Map();
    for (const [column, values] of this.#columns(after, events)) {
      const found = values.filter((value) => this.#isTimeIn(column, value));
      if (found.length) times.set(column, found);
    }
    return times;
  }

  /** A random number may happen to look like a Unix time. */
  #isTimeIn(column: string, value: unknown): boolean {
    return isTime(value) && !(isNumber(value) && this.#generated.has(column));
  }

  #comparable(run: StateChange, times: TimeGroups, ignoresSequences: boolean): unknown {
    const initial = this.#generated.size ? valuesOf(this.#columns(run.before)) : undefined;
    const sequences = ignoresSequences ? this.#sequenceValues(run) : undefined;
    const leaf = (value: unknown, column: string): unknown => {
      const groupOf = times.get(column);
      if (groupOf && this.#isTimeIn(column, value))
        return countGeneratedParts(value) > 1 ? generated(value) : groupOf(value);
      if (this.#generated.has(column) && value !== null && value !== undefined && !isMaybe(value)) {
        // A use case that should have replaced a token, and did not, must still be told from one that did.
        if (!initial?.has(keyOf(value))) return generated(value);
        return this.#fixed?.has(keyOf(value)) ? value : ARRANGED;
      }
      return sequences?.get(`${column} ${keyOf(value)}`) ?? value;
    };
    const view = {
      leaf,
      dictionaries: this.#dictionaries,
      ignoresOrder: this.#ignoresOrder,
      parsesJson: true,
    };
    return withEvents(run.after, run.events, view);
  }

  /**
   * New ids that a counter may have handed out, and references to them. Which use case got which number does not
   * matter, but a number that was used twice does, so each placeholder counts its uses in its column.
   */
  #sequenceValues({ before, after, events }: StateChange): Map<string, Placeholder> {
    const initial = this.#columns(before);
    const added = [...this.#columns(after, events)].map(([column, values]) => {
      const known = new Set(shown(initial.get(column)));
      return { column, keys: shown(values.filter(isCounted)).filter((key) => !known.has(key)) };
    });
    const declared = (role: 'counters' | 'references'): string[] =>
      after.tables.flatMap((table) => table[role]?.map((column) => `${table.name}[].${column}`) ?? []);
    const [counters, references] = [declared('counters'), declared('references')];
    const holdsIds = (column: string): boolean => isIdColumn(column) || counters.includes(column);
    const ids = new Set(added.flatMap(({ column, keys }) => (holdsIds(column) ? keys : [])));
    const placeholders = new Map<string, Placeholder>();
    for (const { column, keys } of added) {
      if (!holdsIds(column) && !isReferenceColumn(column) && !references.includes(column)) continue;
      for (const key of keys.filter((each) => ids.has(each))) {
        const uses = keys.lastIndexOf(key) - keys.indexOf(key) + 1;
        placeholders.set(
          `${column} ${key}`,
          new Placeholder(uses > 1 ? `a new ID, used ${uses} times` : 'a new ID'),
        );
      }
    }
    return placeholders;
  }

  #columns(state: State, events?: readonly unknown[]): Columns {
    const columns: Columns = new Map();
    const leaf = (value: unknown, column: string): unknown => {
      if (!columns.get(column)?.push(value)) columns.set(column, [value]);
      return value;
    };
    const onKeys = (keys: readonly string[], column: string): void => {
      for (const key of keys) leaf(key, column + KEYS);
    };
    withEvents(state, events, { leaf, onKeys, dictionaries: this.#dictionaries, parsesJson: true });
    return columns;
  }
}

function withEvents(state: State, events: readonly unknown[] | undefined, view: View): unknown {
  const comparable = toComparable(state, view);
  return events ? { ...comparable, events: convert(events, 'events', view, []) } : comparable;
}

/** A list in one string keeps its length, so that a lost append shows. */
function generated(value: unknown): Placeholder {
  const parts = countGeneratedParts(value);
  return new Placeholder(parts > 1 ? `generated, with ${parts} UUIDs or times` : 'generated');
}

function shown(values: readonly unknown[] = []): string[] {
  return values.map(keyOf).sort();
}

function valuesOf(columns: Columns): Set<string> {
  return new Set([...columns.values()].flat().map(keyOf));
}

/** Ignoring a balance because `arrange` made it random, or kept it from the last run, would hide a lost update. */
function assertComparable(
  column: string,
  initial: readonly unknown[] = [],
  otherInitial: readonly unknown[] = [],
  final: readonly unknown[] = [],
): void {
  const isQuantity = initial.some((value) => isNumber(value) && !isTime(value));
  if (!isQuantity || isIdColumn(column) || isReferenceColumn(column)) return;
  if (sameContent(shown(initial), shown(otherInitial)) || sameContent(shown(initial), shown(final))) return;
  throw new ReturnValueError(
    `arrange sets ${column} to a different number in each run, so runs cannot be compared. Create all state inside arrange, and take random values from \`input\`.`,
  );
}
