import { canonicalDecimal, type Content, type ValueKind } from '../domain/field-values.ts';
import type { Column } from '../persistence/table.ts';
import { fromSortable, toSortable } from './sortable-decimal.ts';

/** The SQL that differs between databases. With their defaults, the two would return different results. */
export interface Dialect {
  readonly name: 'postgresql' | 'sqlite';
  readonly begin: string;
  /** The LIMIT that means no limit. */
  readonly noLimit: string;
  /** The function that finds one string in another, counting from 1. Unlike LIKE, it is literal and case-sensitive. */
  readonly position: string;
  columnType(column: Pick<Column, 'valueKind' | 'maxLength' | 'places'>): string;
  /** The column as it is compared and sorted. */
  ordered(sql: string, valueKind: ValueKind): string;
  /** The column as it is selected, for `decode`. */
  selected(sql: string, valueKind: ValueKind): string;
  /** Whether `sum` of this column is exact, and cannot overflow. */
  addsExactly(column: Column): boolean;
  /** A value as the database keeps it. */
  encode(content: Content, valueKind: ValueKind): Content;
  /** SQL for exactly this finite number. */
  number(value: number): string;
  /** Input for the field's type. An invalid column value is passed on, so that the type rejects it. */
  decode(value: unknown, valueKind: ValueKind): unknown;
}

const LONGEST_VARCHAR = 10_485_760;
const POSTGRESQL_TYPES = {
  uuid: 'uuid',
  int: 'bigint',
  number: 'double precision',
  boolean: 'boolean',
  day: 'date',
  instant: 'timestamptz(3)',
};

const postgresql: Dialect = {
  name: 'postgresql',
  begin: 'begin isolation level read committed',
  noLimit: 'all',
  position: 'strpos',
  columnType({ valueKind, maxLength = Infinity, places }) {
    if (valueKind === 'text') return maxLength <= LONGEST_VARCHAR ? `varchar(${maxLength})` : 'text';
    return valueKind === 'decimal'
      ? `numeric(${places?.precision},${places?.scale})`
      : POSTGRESQL_TYPES[valueKind];
  },
  ordered: (sql, valueKind) => (valueKind === 'text' ? `${sql} collate "C"` : sql),
  // In a form that depends on no session setting, and that no type parser for numbers can round.
  selected(sql, valueKind) {
    switch (valueKind) {
      case 'day':
        return `to_char(${sql}::timestamp, 'YYYY-MM-DD')`;
      case 'instant':
        // Not a string, because MikroORM also sorts the application's own entities by this.
        return `round(extract(epoch from ${sql}) * 1000)::numeric`;
      case 'number':
        // extra_float_digits rounds a double's digits, so its bits are sent. The column can have another type.
        return `case when pg_typeof(${sql}) = 'float8'::regtype then 'x' || encode(float8send(${sql}::float8), 'hex') else ${sql}::text end`;
      case 'text':
        return sql;
      default:
        return `${sql}::text`;
    }
  },
  addsExactly: ({ valueKind, type }) => valueKind !== 'number' && !type?.postgresql,
  encode: (content) => content,
  number: String,
  decode(value, valueKind) {
    if (valueKind === 'instant') return new Date(Number(value));
    if (valueKind === 'decimal')
      return /^-?[\d.]+$/.test(String(value)) ? canonicalDecimal(String(value)) : value;
    if (valueKind === 'boolean') return value === 'true' || value === 'false' ? value === 'true' : value;
    if (valueKind === 'number' && /^x[\da-f]{16}$/.test(String(value)))
      return Buffer.from(String(value).slice(1), 'hex').readDoubleBE();
    return valueKind === 'int' || valueKind === 'number' ? Number(value) : value;
  },
};

const sqlite: Dialect = {
  name: 'sqlite',
  // A transaction that takes the write lock only at its first write can fail to get it, without waiting.
  begin: 'begin immediate',
  noLimit: '-1',
  position: 'instr',
  columnType: ({ valueKind }) =>
    valueKind === 'number' ? 'double' : valueKind === 'int' || valueKind === 'boolean' ? 'integer' : 'text',
  ordered: (sql) => sql,
  selected: (sql) => sql,
  addsExactly: () => false,
  encode: (content, valueKind) => (valueKind === 'decimal' ? toSortable(content as string) : content),
  // SQLite can misread the last bit of a decimal literal, but a whole number times a power of two is exact.
  number(value) {
    const [whole, exponent] = binaryParts(value);
    return exponent ? `(${whole} * pow(2, ${exponent}))` : String(whole);
  },
  decode(value, valueKind) {
    if (valueKind === 'decimal') return fromSortable(String(value)) ?? NaN;
    return valueKind === 'boolean' && (value === 0 || value === 1) ? value === 1 : value;
  },
};

/** A finite number as a safe integer, and the power of two to multiply it by. */
export function binaryParts(value: number): [whole: number, exponent: number] {
  let [whole, exponent] = [value, 0];
  for (; !Number.isInteger(whole); exponent--) whole *= 2;
  for (; !Number.isSafeInteger(whole); exponent++) whole /= 2;
  return [whole, exponent];
}

/** The dialect of a MikroORM platform. It goes by class name, since only the driver in use is installed. */
export function dialectOf(platform: object): Dialect {
  const dialect = findDialect(platform);
  if (dialect) return dialect;
  throw new TypeError(
    `trellis-kit stores run on PostgreSQL and SQLite, not on ${platform.constructor.name}.`,
  );
}

/** Like `dialectOf`, but returns undefined for another database. */
export function findDialect(platform: object): Dialect | undefined {
  for (let level: unknown = platform; level; level = Object.getPrototypeOf(level)) {
    const { name } = level.constructor;
    if (name.includes('PostgreSql')) return postgresql;
    if (name.includes('Sqlite')) return sqlite;
  }
  return undefined;
}
