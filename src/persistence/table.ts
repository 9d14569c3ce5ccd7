import type { FieldPath } from '../domain/condition.ts';
import {
  canonicalDecimal,
  contentOf,
  unwrapOptional,
  type Content,
  type ValueKind,
} from '../domain/field-values.ts';
import type { Declaration } from '../values/declaration.ts';
import { foldCase } from './fold-case.ts';
import type { ColumnOptions } from './model-types.ts';

// The tables of a model, for no database in particular. The fake reads its keys and checks its queries by them too.

/** A folded column has the name of its string's column, followed by this. */
export const FOLDED_SUFFIX = '_folded';

/** What a column holds. */
export type Cell = Content | null;

export interface Column {
  readonly name: string;
  /** From the table's own record to the value. */
  readonly path: FieldPath;
  readonly valueKind: ValueKind;
  readonly isNullable: boolean;
  /**
   * `presence` is true or null. It distinguishes Some from None where no other column can.
   * `folded` is a string in one letter case, for a key that ignores case. No field is loaded from it.
   */
  readonly role: 'value' | 'amount' | 'presence' | 'folded';
  /** The maximum length of a string in code points, if there is a limit. */
  readonly maxLength?: number | undefined;
  readonly places?: { readonly precision: number; readonly scale: number };
  readonly type?: ColumnOptions['type'];
}

/** A field at any depth of one table's record. */
export interface Field {
  /** Its declaration, inside any `optional`. */
  readonly declaration: Declaration;
  readonly path: FieldPath;
  readonly columns: readonly Column[];
  /** The tables of the lists in it, or of the list that it is. */
  readonly lists: readonly Table[];
  /** Of the nearest `optional` that the field is, or is in. It is empty if the field is always there. */
  readonly absence: Absence;
}

/** How a row shows that an optional field is None. */
export interface Absence {
  /** A save sets this column to null exactly when the field is None. */
  column?: Column | undefined;
  /** The optional field. In a row from before it was optional, a presence column is null though the field has content. */
  field?: Field;
}

/** One row, with the rows of the lists that belong to it. */
export interface Row {
  readonly cells: ReadonlyMap<Column, Cell>;
  readonly lists: ReadonlyMap<Table, readonly Row[]>;
}

export interface Table {
  readonly name: string;
  /** From the record of the table above to this list. */
  readonly path: FieldPath;
  /** From the aggregate to this list. */
  readonly fullPath: FieldPath;
  /** The column with the aggregate's id. */
  readonly owner: Column;
  /** The place of a row in each list on the way to it. With `owner`, they are the primary key. */
  readonly positions: readonly Column[];
  /** The columns that hold the record. */
  readonly columns: readonly Column[];
  readonly lists: readonly Table[];
  fieldAt(path: FieldPath): Field | undefined;
  /** A row as input for the record's type. */
  assemble(row: Row): unknown;
}

/** What a column holds for a record, or for a value that is `depth` steps down the column's path. */
export function cellOf(column: Column, record: unknown, depth = 0): Cell {
  const value = follow(record, column.path, depth);
  if (value === undefined) return null;
  if (column.role === 'value') return contentOf(value);
  if (column.role === 'folded') return foldCase(contentOf(value) as string);
  return column.role === 'amount' ? canonicalDecimal(value as string) : true;
}

/** The items of one of a record's lists. */
export function itemsOf(list: Table, record: unknown): readonly unknown[] {
  return (follow(record, list.path) ?? []) as readonly unknown[];
}

export function follow(record: unknown, path: FieldPath, depth = 0): unknown {
  let value = unwrapOptional(record);
  for (let step = depth; step < path.length && value !== undefined; step++) {
    value = unwrapOptional((value as Record<string, unknown>)[path[step] as string]);
  }
  return value;
}

/** A table and all those below it. */
export function tablesFrom(table: Table): Table[] {
  return [table, ...table.lists.flatMap(tablesFrom)];
}

/** The table and the field that a dotted path names. The path of a list of values names its items. */
export function findPath(root: Table, name: string): { table: Table; field: Field | undefined } {
  const path = name.split('.');
  const table =
    tablesFrom(root).findLast(({ fullPath }) => fullPath.every((step, index) => step === path[index])) ??
    root;
  return { table, field: table.fieldAt(path.slice(table.fullPath.length)) };
}

/** Every column of a table, with the key first. */
export function allColumns({ owner, positions, columns }: Table): Column[] {
  return [...new Set([owner, ...positions, ...columns])];
}

/** Calls `visit` with each record that an aggregate's state has in its tables. */
export function visitRecords(
  table: Table,
  record: unknown,
  visit: (table: Table, record: unknown, positions: readonly number[]) => void,
  positions: readonly number[] = [],
): void {
  visit(table, record, positions);
  for (const list of table.lists) {
    itemsOf(list, record).forEach((item, index) => visitRecords(list, item, visit, [...positions, index]));
  }
}
