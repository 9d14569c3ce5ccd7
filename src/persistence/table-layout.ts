import type { FieldPath } from '../domain/condition.ts';
import { valueKindOf } from '../domain/field-values.ts';
import { MAX_CURRENCY_PLACES } from '../values/money/currencies.ts';
import type { Declaration } from '../values/declaration.ts';
import { assertDeclaration, assertKnownRules, wordsOf } from '../values/create-declaration.ts';
import { MONEY_DIGITS } from '../values/limits.ts';
import { assertStorable } from '../values/omittable.ts';
import type { Type } from '../values/type.ts';
import { uniqueOptionsOf } from './key-options.ts';
import type { ColumnOptions, ModelOptions } from './model-types.ts';
import { assertSqlNames } from './sql-names.ts';
import { FOLDED_SUFFIX, type Column, type Field, type Row, type Table } from './table.ts';

const MONEY_PLACES = { precision: MONEY_DIGITS + MAX_CURRENCY_PLACES, scale: MAX_CURRENCY_PLACES };
const PLAIN_STRING: Declaration = { kind: 'plain', of: 'string' };
const VERSION: Declaration = { kind: 'int', name: 'Version', label: 'Version', field: 'version' };
const ULID_LENGTH = 26;

type Assemble = (row: Row) => unknown;

/** The position of a field in its table. */
interface FieldPosition {
  readonly path: FieldPath;
  /** The name of its column, or the prefix of its columns. */
  readonly name: string;
  readonly absence: Field['absence'];
  readonly isNullable: boolean;
}

/** Lays a model's fields out as a table, with one more for each list. `owner` names the model in errors. */
export function buildTableLayout(
  name: string,
  fields: Readonly<Record<string, Type>>,
  options: ModelOptions,
  owner: string,
): Table {
  const unused = new Set([
    ...Object.keys(options.columns ?? {}).map((path) => `columns: ${path}`),
    ...Object.keys(options.tables ?? {}).map((path) => `tables: ${path}`),
  ]);
  const record = { ...fields, version: fields.version ?? ({ declaration: VERSION } as Type) };
  const root = new TableDraft({ options, owner, unused }, options.table ?? snakeCase(name), [], undefined);
  root.fill({ kind: 'shape', fields: record });
  for (const { fields: paths, ignoreCase } of uniqueOptionsOf(options, owner))
    if (ignoreCase) for (const path of paths) root.addFolded(String(path).split('.'));
  const [stray] = unused;
  assertDeclaration(stray === undefined, owner, `it has no such field or list as the one under ${stray}`);
  assertSqlNames(root, owner);
  return root;
}

interface Layout {
  readonly options: ModelOptions;
  readonly owner: string;
  readonly unused: Set<string>;
}

class TableDraft implements Table {
  readonly name: string;
  readonly path: FieldPath;
  readonly fullPath: FieldPath;
  readonly positions: readonly Column[];
  readonly columns: Column[] = [];
  readonly lists: TableDraft[] = [];
  assemble: Assemble = () => undefined;
  readonly #layout: Layout;
  readonly #parent: TableDraft | undefined;
  readonly #fields = new Map<string, Field>();
  #owner: Column | undefined;

  constructor(layout: Layout, name: string, path: FieldPath, parent: TableDraft | undefined) {
    this.#layout = layout;
    this.#parent = parent;
    this.name = name;
    this.path = path;
    this.fullPath = [...(parent?.fullPath ?? []), ...path];
    const depth = parent?.positions.length ?? 0;
    const position = depth ? `list_index_${depth + 1}` : 'list_index';
    this.positions = parent
      ? [
          ...parent.positions,
          { name: position, path: [], valueKind: 'int', isNullable: false, role: 'value' },
        ]
      : [];
  }

  get owner(): Column {
    const parent = this.#parent;
    // Some fields of a user's own entity are laid out with no id among them.
    if (!parent) return (this.#owner ??= (this.fieldAt(['id']) ?? this).columns[0] as Column);
    return (this.#owner ??= parent.#parent ? parent.owner : { ...parent.owner, name: `${parent.name}_id` });
  }

  fieldAt(path: FieldPath): Field | undefined {
    return this.#fields.get(keyOf(path));
  }

  fill(record: Declaration): void {
    this.assemble = this.#place(record, { path: [], name: '', absence: {}, isNullable: false });
  }

  /** Adds a case-folded column for each string in a field. It is nullable, so that it can be added to a table with rows. */
  addFolded(path: FieldPath): void {
    for (const column of this.fieldAt(path)?.columns ?? []) {
      const name = column.name + FOLDED_SUFFIX;
      const isAdded = this.columns.some((other) => other.role === 'folded' && other.name === name);
      if (!isAdded && this.fieldAt(column.path)?.declaration.kind === 'string')
        this.columns.push({ ...column, name, role: 'folded', isNullable: true, type: undefined });
    }
  }

  #place(declaration: Declaration, place: FieldPosition): Assemble {
    const [firstColumn, firstList] = [this.columns.length, this.lists.length];
    const isOptional = declaration.kind === 'optional';
    assertStorable(declaration, this.#layout.owner, [...this.fullPath, ...place.path]);
    const inner = isOptional ? declaration.type.declaration : declaration;
    const name = this.#override(inner, place.path).name ?? place.name;
    const here: FieldPosition = { ...place, name, ...(isOptional && { absence: {}, isNullable: true }) };
    const assemble = this.#placeContent(inner, here);
    if (isOptional && !here.absence.column) this.#add(here, { valueKind: 'boolean', role: 'presence' });
    const columns = this.columns.slice(firstColumn);
    const lists = this.lists.slice(firstList);
    const field = { declaration: inner, path: place.path, columns, lists, absence: here.absence };
    this.#addField(field);
    if (!isOptional) return assemble;
    here.absence.field = field;
    const hasContent = (row: Row): boolean =>
      columns.some((column) => row.cells.get(column) !== null) ||
      lists.some((list) => row.lists.get(list)?.length);
    return (row) => (hasContent(row) ? assemble(row) : undefined);
  }

  #placeContent(declaration: Declaration, place: FieldPosition): Assemble {
    const { type } = this.#override(declaration, place.path);
    const at = [...this.fullPath, ...place.path].join('.');
    const valueKind = valueKindOf(declaration);
    assertDeclaration(
      !type || Boolean(valueKind) || declaration.kind === 'money',
      this.#layout.owner,
      `${at} is not one column, so it takes no type`,
    );
    if (valueKind) {
      const places = declaration.kind === 'decimal' && {
        places: { precision: declaration.precision, scale: declaration.scale },
      };
      const column = this.#add(place, {
        valueKind,
        role: 'value',
        maxLength: maxLengthOf(declaration),
        type,
        ...places,
      });
      return (row) => row.cells.get(column);
    }
    if (declaration.kind === 'money') return this.#placeMoney(place, type);
    if (declaration.kind === 'list') return this.#placeList(declaration.item, place);
    assertDeclaration(
      'fields' in declaration,
      this.#layout.owner,
      `${at} is another library's schema, so no column is known to keep it exactly. Use a value object or a shape`,
    );
    const parts = Object.entries(declaration.fields).map(
      ([key, field]) => [key, this.#place(field.declaration, stepInto(place, key))] as const,
    );
    return (row) => Object.fromEntries(parts.map(([key, assemble]) => [key, assemble(row)]));
  }

  #placeMoney(place: FieldPosition, type: ColumnOptions['type']): Assemble {
    const path = [...place.path, 'amount'];
    const amount = this.#add(
      { ...place, path },
      { valueKind: 'decimal', role: 'amount', places: MONEY_PLACES, type },
    );
    const code = stepInto(place, 'currency');
    const override = this.#override(PLAIN_STRING, code.path);
    const currency = this.#add(
      { ...code, name: override.name ?? code.name },
      { valueKind: 'text', role: 'value', maxLength: 3, type: override.type },
    );
    this.#addField({
      declaration: PLAIN_STRING,
      path: code.path,
      columns: [currency],
      lists: [],
      absence: place.absence,
    });
    return (row) => ({ amount: row.cells.get(amount), currency: row.cells.get(currency) });
  }

  #placeList(item: Type, place: FieldPosition): Assemble {
    const at = [...this.fullPath, ...place.path].join('.');
    const override = place.path.length ? this.#layout.options.tables?.[at] : undefined;
    this.#layout.unused.delete(`tables: ${at}`);
    const list = new TableDraft(
      this.#layout,
      override ?? `${this.name}_${place.name || 'items'}`,
      place.path,
      this,
    );
    list.fill(item.declaration);
    this.lists.push(list);
    return (row) => (row.lists.get(list) ?? []).map(list.assemble);
  }

  #add(place: FieldPosition, column: Omit<Column, 'name' | 'path' | 'isNullable'>): Column {
    const added = { ...column, name: place.name || 'value', path: place.path, isNullable: place.isNullable };
    this.columns.push(added);
    if (place.isNullable) place.absence.column ??= added;
    return added;
  }

  #addField(field: Field): void {
    this.#fields.set(keyOf(field.path), field);
  }

  /** A list and its items share a path, and what `columns` says of it is for the items. */
  #override(declaration: Declaration, path: FieldPath): ColumnOptions {
    const at = [...this.fullPath, ...path].join('.');
    const { columns = {} } = this.#layout.options;
    const given = declaration.kind !== 'list' && Object.hasOwn(columns, at) ? columns[at] : undefined;
    if (given === undefined) return {};
    this.#layout.unused.delete(`columns: ${at}`);
    if (typeof given === 'string') return { name: given };
    assertKnownRules(this.#layout.owner, 'column option', given, ['name', 'type']);
    assertDeclaration(
      typeof given.type !== 'string',
      this.#layout.owner,
      `the type of ${at} is given by database: { postgresql, sqlite }`,
    );
    assertKnownRules(this.#layout.owner, 'database', given.type ?? {}, ['postgresql', 'sqlite']);
    return given;
  }
}

/** Every query looks up its fields, and most paths are one ordinary name, which is quicker than JSON. */
function keyOf(path: FieldPath): string {
  const [first = '['] = path;
  return path.length === 1 && !first.startsWith('[') ? first : JSON.stringify(path);
}

function stepInto(place: FieldPosition, key: string): FieldPosition {
  return {
    ...place,
    path: [...place.path, key],
    name: [place.name, snakeCase(key)].filter(Boolean).join('_'),
  };
}

function maxLengthOf(declaration: Declaration): number | undefined {
  if (declaration.kind === 'string') return declaration.maxLength;
  return declaration.kind === 'ulid' ? ULID_LENGTH : undefined;
}

function snakeCase(name: string): string {
  return wordsOf(name).join('_').toLowerCase();
}
