// An order whose fields a test can change.
import {
  Entity,
  entity,
  listOf,
  RequiredDecimal,
  RequiredEnum,
  RequiredString,
  type ModelOptions,
} from 'trellis-kit';
import { databaseWith, modelOf, type NewDatabase } from './migration.ts';

export const text = (maxLength: number) => RequiredString('Text', { maxLength });
export const decimal = (precision: number, scale: number) => RequiredDecimal('Weight', { precision, scale });
export const status = (...values: [string, ...string[]]) => RequiredEnum('Status', values);
export class Parcel extends Entity<number> {
  declare tags: string[];
}
export const parcel = entity(Parcel, { id: Number, tags: listOf(String) });

// Every order also has nested lists, so that each test shows that they survive.
export const LINES = [{ sku: 'A', sizes: [1, 2] }];
export const order = (fields: object, options?: ModelOptions, name = 'Order') =>
  modelOf(name, { lines: listOf({ sku: String, sizes: listOf(Number) }), ...fields }, options);
export const rows = (...states: object[]) =>
  states.map((state, index) => ({ id: index + 1, lines: LINES, ...state }));

/** Creates a database whose orders have these fields and states. */
export const storeOrders = (newDatabase: NewDatabase, fields: object, states: object[]) =>
  databaseWith(newDatabase, [order(fields)], [rows(...states)]);
