import { identify } from '../../../src/persistence/store-errors.ts';
import { isMaybe } from '../../../src/result/maybe-classes.ts';
import { isMap, isSet } from '../../../src/runtime/built-ins.ts';
import { sameContent } from '../../../src/runtime/same-content.ts';
import { definePrinter, show } from '../../../src/runtime/show.ts';
import { differences, firstFew, hasFields, secretsNote } from '../../runner/differences.ts';
import { keyOf, parseIfJson } from './value-kinds.ts';

/** The rows of one aggregate or database table, in no particular order. */
export interface Table {
  readonly name: string;
  /** The columns that identify a row. */
  readonly key: readonly string[];
  /** Columns that hold values from a counter, and columns that refer to other rows, whatever they are called. */
  readonly counters?: readonly string[];
  readonly references?: readonly string[];
  readonly rows: readonly object[];
  /** True for a table of a test database. */
  readonly isSql?: boolean;
}

/** Everything that a check can see of the world at one moment. */
export interface State {
  readonly tables: readonly Table[];
  /** What the user's `state` function returned. */
  readonly state?: unknown;
}

/** Stands for a value that is left out of a comparison. */
export class Placeholder {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

// The tag keeps `differences` from looking inside.
Object.defineProperty(Placeholder.prototype, Symbol.toStringTag, { value: 'Placeholder' });
definePrinter(Placeholder.prototype, ({ text }) => `<${text}>`);

/** How `toComparable` treats the parts of a state. A column is a path without indexes, such as `Order[].total`. */
export interface View {
  /** Returns the value itself, or a Placeholder. */
  readonly leaf?: (value: unknown, column: string) => unknown;
  readonly onKeys?: (keys: readonly string[], column: string) => void;
  /** The columns of objects that are used as maps, and whose keys are therefore data. */
  readonly dictionaries?: ReadonlySet<string>;
  readonly ignoresOrder?: boolean;
  /** True to look inside JSON strings, which is how SQLite and most caches store an object. */
  readonly parsesJson?: boolean;
}

/** A state as plain data, which `sameContent` and `differences` can compare. Each row is under its name and id. */
export function toComparable({ tables, state }: State, view: View = {}): Record<string, unknown> {
  const comparable: Record<string, unknown> = {};
  for (const table of tables) {
    const { name, key, rows } = table;
    const unnamed: unknown[] = [];
    // Different ids can have the same label, as secret ones do.
    const labelled = new Map<string, { readonly id: unknown; readonly row: unknown }[]>();
    for (const row of rows) {
      const converted = convert(row, `${name}[]`, view, []) as Record<string, unknown>;
      const id = key.map((column) => converted[column]);
      if (!id.length || id.some((part) => part == null || part instanceof Placeholder)) {
        unnamed.push(converted);
        continue;
      }
      const [label, entry] = [labelOf(table, id), { id, row: converted }];
      if (!labelled.get(label)?.push(entry)) labelled.set(label, [entry]);
    }
    for (const [label, entries] of labelled)
      for (const [index, { row }] of sorted(entries).entries())
        comparable[index ? `${label} #${index + 1}` : label] = row;
    for (const [index, row] of sorted(unnamed).entries()) comparable[`${name} #${index + 1}`] = row;
  }
  if (state !== undefined) comparable.state = convert(state, 'state', view, []);
  return comparable;
}

/** An aggregate is named as in the store's errors, and a database row by its key columns: `post[id=1]`. */
function labelOf({ name, key, isSql }: Table, id: readonly unknown[]): string {
  if (!isSql) return identify(name, id[0]);
  return `${name}[${key.map((column, index) => `${column}=${show(id[index])}`).join(', ')}]`;
}

export function isSameState(left: State, right: State): boolean {
  return sameContent(toComparable(left), toComparable(right));
}

/** Like `toComparable`, for any value. */
export function convert(given: unknown, column: string, view: View, parents: readonly unknown[]): unknown {
  const value = view.parsesJson ? parseIfJson(given) : given;
  if (parents.includes(value)) return new Placeholder('circular');
  const child = (part: unknown, step: string): unknown =>
    convert(part, column + step, view, [...parents, value]);
  const entries = (pairs: Iterable<readonly [unknown, unknown]>): unknown[] =>
    sorted([...pairs].map(([id, each]) => ({ id: child(id, '[].id'), value: child(each, '[].value') })));

  if (isMaybe(value) && value.isSome) return child(value.value, '');
  if (isMap(value)) return entries(value);
  if (isSet(value)) return sorted([...value].map((item) => child(item, '[]')));
  if (Array.isArray(value)) {
    const items = value.map((item) => child(item, '[]'));
    return view.ignoresOrder ? sorted(items) : items;
  }
  if (!hasFields(value) || !Object.keys(value).length) return view.leaf ? view.leaf(value, column) : value;
  if (view.dictionaries?.has(column)) return entries(Object.entries(value));
  const keys = Object.keys(value);
  view.onKeys?.(keys, column);
  return Object.fromEntries(keys.map((key) => [key, child(value[key], `.${key}`)]));
}

function sorted<T>(items: readonly T[]): T[] {
  if (items.length < 2) return [...items];
  return items
    .map((item) => ({ item, key: sortKey(item) }))
    .sort((left, right) => (left.key < right.key ? -1 : left.key > right.key ? 1 : 0))
    .map(({ item }) => item);
}

/** The same for equal data, whatever the order of its keys. */
function sortKey(value: unknown): string {
  if (!hasFields(value)) return keyOf(value);
  return `{${Object.keys(value)
    .sort()
    .map((key) => `${key}:${sortKey(value[key])}`)
    .join()}}`;
}

export function showOrAbsent(value: unknown): string {
  return value === undefined ? 'absent' : show(value);
}

/** One line for each thing that changed. */
export function describeChanges(before: State, after: State): string[] {
  return firstFew(
    differences(toComparable(before), toComparable(after)).map(({ path, left, right }) =>
      left === undefined
        ? `${path} was added: ${show(right)}`
        : `${path} was ${show(left)} and is ${showOrAbsent(right)}${secretsNote(left, right)}`,
    ),
  );
}
