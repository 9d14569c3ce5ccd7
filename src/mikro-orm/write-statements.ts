import type { Content } from '../domain/field-values.ts';
import type { ModelMapping, Stored } from '../persistence/mapping.ts';
import {
  cellOf,
  tablesFrom,
  visitRecords,
  type Cell,
  type Column,
  type Table,
} from '../persistence/table.ts';
import { quote, StatementWriter, type Statement, type Target } from './statement.ts';

const ROWS_PER_INSERT = 500;

/** The statements of a save. The first one changes the root's row, or no row if the version is stale. */
export function saveStatements(
  target: Target,
  mapping: ModelMapping,
  stored: Stored,
  replaces: number,
): Statement[] {
  const root = mapping.table;
  const id = mapping.keyOf(stored.id);
  const rows = new Map(tablesFrom(root).map((table) => [table, [] as Cell[][]]));
  visitRecords(root, stored, (table, record, positions) => {
    const cells = table.columns.map((column) => cellOf(column, record));
    rows.get(table)?.push(table === root ? cells : [id, ...positions, ...cells]);
  });
  return [...rows].flatMap(([table, cells]) => {
    if (table === root)
      return replaces
        ? [updateRoot(target, root, cells[0] ?? [], id, replaces)]
        : insertRows(target, root, root.columns, cells);
    const inserts = insertRows(target, table, [table.owner, ...table.positions, ...table.columns], cells);
    return replaces ? [deleteRows(target, table, id), ...inserts] : inserts;
  });
}

/** The statements of a deletion. The first one changes the root's row, or no row if there is none. */
export function deleteStatements(target: Target, mapping: ModelMapping, id: Content): Statement[] {
  const root = mapping.table;
  // The lists go by cascade, but PostgreSQL may check a child's reference to its own root before that.
  const first = mapping.references.filter(
    (reference) => reference.table !== root && reference.target() === mapping,
  );
  if (!first.length) return [deleteRows(target, root, id)];
  const writer = new StatementWriter(target);
  const version = quote(versionOf(root).name);
  const lock = writer.done(
    `update ${writer.table(root)} set ${version} = ${version} where ${writer.equals(root.owner, id)}`,
  );
  return [lock, ...first.map(({ table }) => deleteRows(target, table, id)), deleteRows(target, root, id)];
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
    const values = rows
      .slice(batch * ROWS_PER_INSERT, (batch + 1) * ROWS_PER_INSERT)
      .map(
        (cells) =>
          `(${columns.map(({ sort }, place) => writer.value(cells[place] ?? null, sort)).join(', ')})`,
      );
    return writer.done(`insert into ${writer.table(table)} (${names}) values ${values.join(', ')}`);
  });
}

function updateRoot(
  target: Target,
  root: Table,
  cells: readonly Cell[],
  id: Content,
  replaces: number,
): Statement {
  const writer = new StatementWriter(target);
  const changes = root.columns.flatMap((column, place) =>
    column === root.owner ? [] : `${quote(column.name)} = ${writer.value(cells[place] ?? null, column.sort)}`,
  );
  const row = `${writer.equals(root.owner, id)} and ${writer.equals(versionOf(root), replaces)}`;
  return writer.done(`update ${writer.table(root)} set ${changes.join(', ')} where ${row}`);
}

function deleteRows(target: Target, table: Table, id: Content): Statement {
  const writer = new StatementWriter(target);
  return writer.done(`delete from ${writer.table(table)} where ${writer.equals(table.owner, id)}`);
}

function versionOf(root: Table): Column {
  return root.fieldAt(['version'])?.columns[0] as Column;
}
