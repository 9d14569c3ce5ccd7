import { RequiredEnum, RequiredInt, RequiredMoney, RequiredString, RequiredUuid } from 'trellis-kit';

/** The id under which the customer signs in. */
export class CustomerId extends RequiredString('CustomerId', { maxLength: 100 }) {}
export class ProductId extends RequiredUuid('ProductId') {}
export class OrderId extends RequiredUuid('OrderId') {}
export class LineId extends RequiredUuid('LineId') {}

export class Name extends RequiredString('Name', { maxLength: 100 }) {}
export class Reference extends RequiredString('Reference', { maxLength: 20 }) {}
export class ChargeId extends RequiredString('ChargeId', { maxLength: 100 }) {}
export class Sku extends RequiredString('Sku', {
  pattern: /^[A-Z]{3}-\d{4}$/,
  maxLength: 8,
  normalize: (text) => text.toUpperCase(),
  messages: { pattern: 'Sku must look like ABC-1234.' },
}) {}

export class Quantity extends RequiredInt('Quantity', { min: 1, max: 999 }) {}
export class Stock extends RequiredInt('Stock', { min: 0, max: 1_000_000 }) {}
export class Page extends RequiredInt('Page', { min: 1, max: 10_000 }) {}
export class Price extends RequiredMoney('Price', { currency: 'USD', min: '0.01', max: 1000 }) {}
export class Total extends RequiredMoney('Total', { currency: 'USD', min: 0 }) {}

export class Status extends RequiredEnum('Status', [
  'Draft',
  'Submitted',
  'Paid',
  'Shipped',
  'Delivered',
  'Cancelled',
]) {}
