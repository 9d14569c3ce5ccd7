// An event with a field of every kind.
import {
  Aggregate,
  defineModel,
  Entity,
  entity,
  listOf,
  optional,
  RequiredDate,
  RequiredDecimal,
  RequiredEnum,
  RequiredString,
  ValueObject,
  type Infer,
} from 'trellis-kit';
import { defineOutbox } from 'trellis-kit/outbox';
import { EmailAddress, Money } from 'trellis-kit/primitives';

export class Rate extends RequiredDecimal('Rate', { precision: 38, scale: 18 }) {}
class Day extends RequiredDate('Day') {}
class Size extends RequiredEnum('Size', ['S', 'M']) {}
class Address extends ValueObject('Address', { city: String, floor: optional(Number) }) {}
class Pin extends RequiredString('Pin', { maxLength: 4, secret: true }) {}
export class Line extends Entity<number> {
  declare price: Money;
}
export const richFields = {
  email: optional(EmailAddress),
  rate: Rate,
  day: Day,
  at: Date,
  note: String,
  ratio: Number,
  address: Address,
  pin: Pin,
  nested: { sizes: listOf(optional(Size), { max: 3 }), isGift: Boolean },
  lines: listOf(entity(Line, { id: Number, price: Money }), { max: 3 }),
};
export type Rich = { type: 'Rich' } & Infer<typeof richFields>;
export class Source extends Aggregate<number, Rich> {
  emit(event: Rich): this {
    this.raise(event);
    return this;
  }
}
export const richOutbox = defineOutbox([Source], { Rich: richFields }, { table: 'rich_outbox' });
export const richModels = [defineModel(Source, { id: Number }, { outboxes: [richOutbox] }), richOutbox.model];
