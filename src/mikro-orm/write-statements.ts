import type { Content } from '../domain/field-values.ts';
import { rowsOf } from '../persistence/baseline.ts';
import type { ModelMapping, Stored } from '../persistence/mapping.ts';
import { tablesFrom, type Cell, type Column, type Table } from '../persistence/table.ts';
import { quote, StatementWriter, type Statement, type Target } from './statement.ts';
import { needsValueTable, selectValues } from './value-lists.ts';

const ROWS_PER_INSERT = 500;

/** The rows of an aggregate in each of its tables. A row is its positions followed by its columns. */
export type Rows = ReadonlyMap<Table, readonly Cell[][]>;

/** The statements that save a new aggregate. */
export function insertStatements(target: Target, mapping: ModelMapping, stored: Stored): Statement[] {
  const id = mapping.keyOf(stored.id);
  return [...rowsOf(mapping, stored)].flatMap(([table, rows]) =>
    table === mapping.table
      ? insertRows(target, table, table.columns, rows)
      : insertItems(target, table, id, rows),
  );
}

/**
 * The statements that turn the rows `before` into those of `stored`. The first one changes the root's row. Unless
 * `before` was read under the root's lock, it changes no row if the database has any other rows than those.
 */
export function updateStatements(
  target: Target,
  mapping: ModelMapping,
  stored: Stored,
  before: Rows,
  isLocked: boolean,
): Statement[] {
  const id = mapping.keyOf(stored.id);
  return [...rowsOf(mapping, stored)].flatMap(([table, rows]) =>
    table === mapping.table
      ? updateRoot(target, table, rows[0] ?? [], id, isLocked ? undefined : before)
      : changeItems(target, table, id, before.get(table) ?? [], rows),
  );
}

/** The statements of a deletion. The first one changes the root's row, or no row if there is none. */
export function deleteStatements(target: Target, mapping: ModelMapping, id: Content): Statement[] {
  const root = mapping.table;
  // The lists go by cascade, but PostgreSQL may check a child's reference to its own root before that.
  const first = mapping.references.filter(
    (reference) => reference.table !== root && reference.target() === mapping,
  );
  if (!first.length) return [deleteRows(target, root, id)];
  return [
    lockRoot(target, root, id),
    ...first.map(({ table }) => deleteRows(target, table, id)),
    deleteRows(target, root, id),
  ];
}

/** One PostgreSQL statement that deletes all these aggregates, so that foreign keys are checked when all are gone. */
export function deleteTogether(
  target: Target,
  aggregates: ReadonlyMap<ModelMapping, ReadonlySet<Content>>,
): Statement {
  const writer = new StatementWriter(target);
  const deletions = [...aggregates].flatMap(([mapping, ids]) =>
    tablesFrom(mapping.table).map((table) => deleteSql(writer, table, [...ids])),
  );
  return writer.done(`with ${deletions.map((sql, place) => `d${place} as (${sql})`).join(', ')} select 1`);
}

/** Deletes a table's rows that belong to these aggregates. */
export function deleteAmong(target: Target, table: Table, ids: readonly Content[]): Statement {
  const writer = new StatementWriter(target);
  return writer.done(deleteSql(writer, table, ids));
}

function deleteSql(writer: StatementWriter, table: Table, ids: readonly Content[]): string {
  const values = ids.map((id) => writer.value(id, table.owner.valueKind));
  return `delete from ${writer.table(table)} where ${quote(table.owner.name)} in (${values.join(', ')})`;
}

/** Locks the root's row. It changes no row if there is none, or if `version` is given and differs. */
export function lockRoot(target: Target, root: Table, id: Content, version?: number): Statement {
  const writer = new StatementWriter(target);
  const column = versionOf(root);
  const conditions = [writer.equals(root.owner, id), ...(version ? [writer.equals(column, version)] : [])];
  const name = quote(column.name);
  return writer.done(`update ${writer.table(root)} set ${name} = ${name} where ${conditions.join(' and ')}`);
}

/** A changed row is deleted and inserted. An update would break a unique index while two rows swap their values. */
function changeItems(
  target: Target,
  list: Table,
  id: Content,
  before: readonly Cell[][],
  after: readonly Cell[][],
): Statement[] {
  const removed = rowsNotIn(after, before);
  const inserts = insertItems(target, list, id, rowsNotIn(before, after));
  if (!removed.length) return inserts;
  if (removed.length === before.length) return [deleteRows(target, list, id), ...inserts];
  const writer = new StatementWriter(target);
  const isOwn = writer.equals(list.owner, id);
  const names = list.positions.map(({ name }) => quote(name)).join(', ');
  const places = removed.map((cells) => writer.row(list.positions, cells)).join(', ');
  const sql = `delete from ${writer.table(list)} where ${isOwn} and (${names}) in (values ${places})`;
  return [writer.done(sql), ...inserts];
}

function rowsNotIn(others: readonly Cell[][], rows: readonly Cell[][]): Cell[][] {
  const known = new Set(others.map((cells) => JSON.stringify(cells)));
  return rows.filter((cells) => !known.has(JSON.stringify(cells)));
}

function insertItems(target: Target, list: Table, id: Content, rows: readonly Cell[][]): Statement[] {
  const owned = rows.map((cells) => [id, ...cells]);
  return insertRows(target, list, [list.owner, ...list.positions, ...list.columns], owned);
}

function insertRows(
  target: Target,
  table: Table,
  columns: readonly Column[],
  rows: readonly Cell[][],
): Statement[] {
  const names = columns.map(({ name }) => quote(name)).join(', ');
  return Array.from({ length: Math.ceil(rows.length / ROWS_PER_INSERT) }, (_, batch) => {
    const writer = new StatementWriter(target);
    const part = rows.slice(batch * ROWS_PER_INSERT, (batch + 1) * ROWS_PER_INSERT);
    const source = needsValueTable(writer, part.length)
      ? selectValues(writer, columns, part)
      : `values ${part.map((cells) => writer.row(columns, cells)).join(', ')}`;
    return writer.done(`insert into ${writer.table(table)} (${names}) ${source}`);
  });
}

function updateRoot(
  target: Target,
  root: Table,
  cells: readonly Cell[],
  id: Content,
  expected: Rows | undefined,
): Statement {
  const writer = new StatementWriter(target);
  const changes = root.columns.flatMap((column, place) =>
    column === root.owner
      ? []
      : `${quote(column.name)} = ${writer.value(cells[place] ?? null, column.valueKind)}`,
  );
  const conditions = expected
    ? [...expected].map(([table, rows]) =>
        table === root ? matchesRow(writer, root, rows[0] ?? []) : hasExactly(writer, table, id, rows),
      )
    : [writer.equals(root.owner, id)];
  return writer.done(
    `update ${writer.table(root)} set ${changes.join(', ')} where ${conditions.join(' and ')}`,
  );
}

/** The columns of a root include its id and its version. */
function matchesRow(writer: StatementWriter, { positions, columns }: Table, cells: readonly Cell[]): string {
  const tests = [...positions, ...columns].map((column, place) => {
    const cell = cells[place] ?? null;
    return cell === null ? `${quote(column.name)} is null` : writer.equals(column, cell);
  });
  return tests.join(' and ');
}

/** Positions are unique, so the sum reaches the number of expected rows only if all are there and no other is. */
function hasExactly(writer: StatementWriter, list: Table, id: Content, rows: readonly Cell[][]): string {
  const isExpected = rows.map((cells) => `(${matchesRow(writer, list, cells)})`).join(' or ') || 'false';
  const sum = `coalesce(sum(case when ${isExpected} then 1 else -1 end), 0)`;
  return `(select ${sum} from ${writer.table(list)} where ${writer.equals(list.owner, id)}) = ${rows.length}`;
}

function deleteRows(target: Target, table: Table, id: Content): Statement {
  const writer = new StatementWriter(target);
  return writer.done(`delete from ${writer.table(table)} where ${writer.equals(table.owner, id)}`);
}

export function versionOf(root: Table): Column {
  return root.fieldAt(['version'])?.columns[0] as Column;
}
