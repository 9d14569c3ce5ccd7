import type { ModelMapping } from '../../persistence/mapping.ts';
import { FOLDED_SUFFIX, tablesFrom } from '../../persistence/table.ts';
import { dialectOf } from '../dialect.ts';
import { versionOf } from '../write-statements.ts';
import type {
  DiffOptions,
  SchemaColumn,
  SchemaDiff,
  SchemaTable,
  SqlPlatform,
  TableDiff,
} from './orm-internals.ts';

const GUIDE = 'See docs/changing-models.md in trellis-kit.';

/** Rows that a schema change would damage. */
interface Check {
  readonly table: SchemaTable;
  readonly condition: string;
  readonly message: string;
}

/**
 * Statements that fail if a schema change would alter or drop stored values. They are SQL, since a
 * migration is generated from one database, or from a snapshot, and then runs on others.
 */
export function dataChecks(
  platform: SqlPlatform,
  mappings: readonly ModelMapping[],
  diff: SchemaDiff,
  options: DiffOptions,
): string[] {
  const isSqlite = dialectOf(platform).name === 'sqlite';
  const checks = mappings.flatMap((mapping) => {
    const names = new Set(tablesFrom(mapping.table).map(({ name }) => name));
    const changed = Object.values(diff.changedTables).filter(({ fromTable }) => names.has(fromTable.name));
    const created = Object.values(diff.newTables).filter(({ name }) => names.has(name));
    const found = changed.flatMap((table) => conversionChecks(platform, mapping, table));
    if (options.safe)
      return isSqlite ? [...found, ...changed.flatMap((table) => safeModeChecks(platform, table))] : found;
    found.push(...changed.flatMap((table) => foldedRenameChecks(platform, mapping, table)));
    // A drop alone is what removing a field asks for. Next to an addition it may be a rename that was not recognized.
    if (!created.length && changed.every(({ addedColumns }) => !Object.keys(addedColumns).length))
      return found;

    for (const table of changed)
      found.push(
        ...droppedColumns(mapping, table).map((name) => columnDropCheck(platform, table.fromTable, name)),
      );
    const isNewModel = created.some(({ name }) => name === mapping.table.name);
    for (const table of options.dropTables ? Object.values(diff.removedTables) : []) {
      if (isNewModel ? couldBeRootOf(table, mapping) : isListOf(table, mapping))
        found.push(dropCheck(table, table.name, 'true'));
    }
    return found;
  });
  return [...new Set(checks.map((check) => statementOf(platform, check)))];
}

function conversionChecks(
  platform: SqlPlatform,
  mapping: ModelMapping,
  { fromTable, changedColumns }: TableDiff,
): Check[] {
  const columns = tablesFrom(mapping.table).find(({ name }) => name === fromTable.name)?.columns ?? [];
  // SQLite's cast writes a number as plain digits, which is not the format of a stored decimal.
  const becomesSqliteDecimal = ({ name, type }: SchemaColumn): boolean =>
    dialectOf(platform).name === 'sqlite' &&
    type === 'text' &&
    columns.some((column) => column.name === name && column.valueKind === 'decimal');
  return Object.values(changedColumns)
    .filter(({ changedProperties }) => changedProperties.has('type'))
    .map(({ fromColumn, column }) => ({
      table: fromTable,
      condition: becomesSqliteDecimal(column)
        ? `${platform.quoteIdentifier(column.name)} is not null`
        : changesValue(platform, fromColumn, column),
      message: `${fromTable.name}.${column.name} has values that would change if its type went from ${fromColumn.type} to ${column.type}. Update those rows first, or copy them to a new field.`,
    }));
}

/** A cast truncates and rounds without an error, so each value has to survive a round trip. */
function changesValue(platform: SqlPlatform, from: SchemaColumn, to: SchemaColumn): string {
  const value = platform.quoteIdentifier(from.name);
  if (dialectOf(platform).name === 'sqlite')
    return `cast(cast(${value} as ${to.type}) as ${from.type}) is not ${value}`;
  // Between a day and an instant, the result depends on the session's time zone.
  const types = [from.type, to.type];
  if (types.includes('date') && types.some((type) => type.startsWith('timestamptz')))
    return `${value} is not null`;
  return `${value}::${to.type}::${from.type}::text is distinct from ${value}::text`;
}

/** A rebuild on SQLite copies only the new model's columns, even in safe mode. */
function safeModeChecks(platform: SqlPlatform, table: TableDiff): Check[] {
  const { fromTable, removedColumns, changedColumns, addedForeignKeys, changedForeignKeys } = table;
  if (![changedColumns, addedForeignKeys, changedForeignKeys].some((changes) => Object.keys(changes).length))
    return [];
  return Object.values(removedColumns).map(({ name }) => ({
    table: fromTable,
    condition: `${platform.quoteIdentifier(name)} is not null`,
    message: `${fromTable.name}.${name} still holds data, and SQLite would drop it while it rebuilds the table, even in safe mode. Keep the field until this change is applied, or turn safe mode off.`,
  }));
}

// MikroORM takes a removed and an added column of one type for a rename, but a folded column is never a field.

function foldedRenameChecks(
  platform: SqlPlatform,
  mapping: ModelMapping,
  { fromTable, renamedColumns }: TableDiff,
): Check[] {
  return Object.entries(renamedColumns)
    .filter(([from, to]) => wasFolded(fromTable, from) && !isFolded(mapping, to))
    .map(([from]) => columnDropCheck(platform, fromTable, from));
}

function droppedColumns(
  mapping: ModelMapping,
  { fromTable, removedColumns, renamedColumns }: TableDiff,
): string[] {
  const overwritten = Object.entries(renamedColumns)
    .filter(([from, to]) => !wasFolded(fromTable, from) && isFolded(mapping, to))
    .map(([from]) => from);
  return [...Object.values(removedColumns).map(({ name }) => name), ...overwritten];
}

function wasFolded(table: SchemaTable, name: string): boolean {
  return name.endsWith(FOLDED_SUFFIX) && table.hasColumn(name.slice(0, -FOLDED_SUFFIX.length));
}

function isFolded({ table }: ModelMapping, { name }: SchemaColumn): boolean {
  return table.columns.some((column) => column.role === 'folded' && column.name === name);
}

function columnDropCheck(platform: SqlPlatform, table: SchemaTable, name: string): Check {
  return dropCheck(table, `${table.name}.${name}`, `${platform.quoteIdentifier(name)} is not null`);
}

function dropCheck(table: SchemaTable, name: string, condition: string): Check {
  return {
    table,
    condition,
    message: `${name} still holds data, and this change drops it while it adds other columns or tables. To rename it, keep its old name with the table, tables or columns option of the model. To delete it, remove it in a migration of its own.`,
  };
}

/** The version column of one of MikroORM's own entities has a default, and a model's has none. */
function couldBeRootOf(table: SchemaTable, { table: root }: ModelMapping): boolean {
  const version = table.getColumn(versionOf(root).name);
  return table.hasColumn(root.owner.name) && !!version && (version.default ?? null) === null;
}

function isListOf(table: SchemaTable, { table: root }: ModelMapping): boolean {
  return (
    table.hasColumn('list_index') &&
    // The second test is for a database without foreign keys.
    (Object.values(table.getForeignKeys()).some(
      (key) => key.deleteRule === 'cascade' && key.referencedTableName.split('.').at(-1) === root.name,
    ) ||
      table.hasColumn(`${root.name}_id`))
  );
}

/** One line, because MikroORM splits its SQL at line ends. */
function statementOf(platform: SqlPlatform, { table, condition, message }: Check): string {
  const name = platform.quoteIdentifier(table.getShortestName());
  const found = `exists (select 1 from ${name} where ${condition})`;
  const error = `'${`${message} ${GUIDE}`.replaceAll("'", "''")}'`;
  // SQLite raises errors only in triggers, but it quotes an invalid JSON path in its own error.
  if (dialectOf(platform).name === 'sqlite')
    return `select json_extract('{}', case when ${found} then ${error} else '$' end);\n`;
  // The change needs this lock anyway. Taking it now keeps writes out between the check and the change.
  return `do $$ begin lock table ${name}; if ${found} then raise exception using message = ${error}; end if; end $$;\n`;
}
