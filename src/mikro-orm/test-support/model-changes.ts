// Every row of the tables in docs/changing-models.md.
import { listOf, optional, RequiredDate, RequiredInt, type ModelOptions } from 'trellis-kit';
import { decimal, parcel, status, text } from './changing-order.ts';

interface SafeChange {
  readonly from: object;
  readonly to: object;
  readonly options?: ModelOptions;
  readonly name?: string;
  readonly stored: object;
  /** Default: what was stored. */
  readonly loaded?: object;
}

export const SAFE: Record<string, SafeChange> = {
  'add an optional field': { from: {}, to: { note: optional(String) }, stored: {}, loaded: { note: null } },
  'add a list': { from: {}, to: { tags: listOf(String) }, stored: {}, loaded: { tags: [] } },
  'make a field optional': { from: { note: String }, to: { note: optional(String) }, stored: { note: 'a' } },
  'make a list optional': {
    from: { tags: listOf(String) },
    to: { tags: optional(listOf(String)) },
    stored: { tags: ['a', 'b'] },
  },
  'make an empty list optional': {
    from: { tags: listOf(String) },
    to: { tags: optional(listOf(String)) },
    stored: { tags: [] },
    loaded: { tags: null },
  },
  'make a list in a list optional': {
    from: { grid: listOf(listOf(Number)) },
    to: { grid: listOf(optional(listOf(Number))) },
    stored: { grid: [[1, 2], [3]] },
  },
  'make an object optional': {
    from: { box: { note: optional(String), tags: listOf(String) } },
    to: { box: optional({ note: optional(String), tags: listOf(String) }) },
    stored: { box: { note: null, tags: ['a'] } },
  },
  'make an empty object optional': {
    from: { box: { note: optional(String) } },
    to: { box: optional({ note: optional(String) }) },
    stored: { box: { note: null } },
    loaded: { box: null },
  },
  'make an entity optional': {
    from: { parcel },
    to: { parcel: optional(parcel) },
    stored: { parcel: { id: 1, tags: ['a'] } },
  },
  'raise a maxLength': { from: { note: text(3) }, to: { note: text(9) }, stored: { note: 'abc' } },
  'raise a precision and a scale': {
    from: { weight: decimal(5, 2) },
    to: { weight: decimal(9, 4) },
    stored: { weight: '123.45' },
  },
  'add an enum value': {
    from: { status: status('Open') },
    to: { status: status('Open', 'Held') },
    stored: { status: 'Open' },
  },
  'loosen a rule': {
    from: { count: RequiredInt('Count', { max: 5 }) },
    to: { count: RequiredInt('Count') },
    stored: { count: 5 },
  },
  'change an int to Number': {
    from: { count: RequiredInt('Count') },
    to: { count: Number },
    stored: { count: 5 },
  },
  'add an index and a unique key': {
    from: { code: text(9), count: Number },
    to: { code: text(9), count: Number },
    options: { unique: [['code']], indexes: [['count']] },
    stored: { code: 'a', count: 1 },
  },
  'add a reference': {
    from: { parentId: Number },
    to: { parentId: Number },
    options: { references: { parentId: 'self' } },
    stored: { parentId: 1 },
  },
  'rename a field and keep its column': {
    from: { note: String },
    to: { remark: String },
    options: { columns: { remark: 'note' } },
    stored: { note: 'a' },
    loaded: { remark: 'a' },
  },
  'rename a list and keep its table': {
    from: { tags: listOf(String) },
    to: { labels: listOf(String) },
    options: { tables: { labels: 'order_tags' } },
    stored: { tags: ['a'] },
    loaded: { labels: ['a'] },
  },
  'rename a class and keep its table': {
    from: {},
    to: {},
    name: 'Sale',
    options: { table: 'order' },
    stored: {},
  },
  'rename a field and keep its type': {
    from: { note: String },
    to: { remark: String },
    stored: { note: 'a' },
    loaded: { remark: 'a' },
  },
  'rename a column, alongside another change': {
    from: { note: optional(String), count: Number },
    to: { remark: optional(String), count: optional(Number) },
    stored: { note: 'a', count: 1 },
    loaded: { remark: 'a', count: 1 },
  },
  'remove a field and a list': {
    from: { note: String, tags: listOf(String) },
    to: {},
    stored: { note: 'a', tags: ['b'] },
    loaded: {},
  },
};

/** Changes that the stored row does not fit. */
export const UNSAFE: Record<string, SafeChange & { readonly error: RegExp }> = {
  'add a required field': { from: {}, to: { note: String }, stored: {}, error: /null/i },
  'make a field required': {
    from: { note: optional(String) },
    to: { note: String },
    stored: { note: null },
    error: /null/i,
  },
  'add a reference to a missing row': {
    from: { parentId: Number },
    to: { parentId: Number },
    options: { references: { parentId: 'self' } },
    stored: { parentId: 7 },
    error: /foreign key/i,
  },
  'change Number to an int': {
    from: { count: Number },
    to: { count: RequiredInt('Count') },
    stored: { count: 1.5 },
    error: /order\.count has values that would change/,
  },
  'change a string to Number': {
    from: { code: String },
    to: { code: Number },
    stored: { code: '007' },
    error: /order\.code has values that would change/,
  },
  'rename a list': {
    from: { tags: listOf(String) },
    to: { labels: listOf(String) },
    stored: { tags: ['a'] },
    error: /order_tags still holds data/,
  },
  'rename a class': { from: {}, to: {}, name: 'Sale', stored: {}, error: /order still holds data/ },
  'rename a field and change its type': {
    from: { note: String },
    to: { remark: optional(text(9)) },
    stored: { note: 'a' },
    error: /order\.note still holds data/,
  },
  'rename two fields of one type': {
    from: { first: String, last: String },
    to: { given: String, family: String },
    stored: { first: 'a', last: 'b' },
    error: /order\.(first|last) still holds data/,
  },
  'change a field to a list': {
    from: { tags: String },
    to: { tags: listOf(String) },
    stored: { tags: 'a' },
    error: /order\.tags still holds data/,
  },
  'change a list to a field': {
    from: { tags: listOf(String) },
    to: { tags: optional(String) },
    stored: { tags: ['a'] },
    error: /order_tags still holds data/,
  },
};

/** Changes to a PostgreSQL column type that leave the SQLite column as it is. */
export const NARROWING: Record<string, SafeChange> = {
  'lower a maxLength': { from: { note: text(9) }, to: { note: text(3) }, stored: { note: 'abcdef' } },
  'add a maxLength': { from: { note: String }, to: { note: text(3) }, stored: { note: 'abcdef' } },
  'lower a maxLength in a list': {
    from: { tags: listOf(text(9)) },
    to: { tags: listOf(text(3)) },
    stored: { tags: ['a', 'abcdef'] },
  },
  'lower a scale': {
    from: { weight: decimal(9, 4) },
    to: { weight: decimal(9, 2) },
    stored: { weight: '1.2345' },
  },
  'change an instant to a day': {
    from: { at: Date },
    to: { at: RequiredDate('Day') },
    stored: { at: '2026-03-01T10:00:00.000Z' },
  },
  'change a day to an instant': {
    from: { at: RequiredDate('Day') },
    to: { at: RequiredDate('Moment', { withTime: true }) },
    stored: { at: '2026-03-01' },
  },
};
