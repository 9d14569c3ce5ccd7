import { optional, type Actor } from 'trellis-kit';
import { defineCommand, defineQuery } from 'trellis-kit/mediator';
import { EmailAddress } from 'trellis-kit/primitives';
import type { Order } from '../domain/order.ts';
import {
  LineId,
  Name,
  OrderId,
  Page,
  Price,
  ProductId,
  Quantity,
  Reference,
  Sku,
  Stock,
} from '../domain/values.ts';

const owner = (actor: Actor, order: Order): boolean => actor.isOwner(order.customerId);
const ownerOrAdministrator = (actor: Actor, order: Order): boolean =>
  owner(actor, order) || actor.hasPermission('orders.administer');

export const RegisterCustomer = defineCommand('RegisterCustomer', {
  input: { name: Name, email: EmailAddress },
});

export const AddProduct = defineCommand('AddProduct', {
  input: { sku: Sku, price: Price, stock: Stock },
  permissions: ['products.write'],
});

export const GetProduct = defineQuery('GetProduct', { input: { id: ProductId }, allowAnonymous: true });

export const DraftOrder = defineCommand('DraftOrder', {
  input: { reference: Reference },
  permissions: ['orders.place'],
});

export const AddLine = defineCommand('AddLine', {
  input: { id: OrderId, productId: ProductId, quantity: Quantity },
  permissions: ['orders.place'],
  authorize: owner,
});

export const RemoveLine = defineCommand('RemoveLine', {
  input: { id: OrderId, lineId: LineId },
  permissions: ['orders.place'],
  authorize: owner,
});

export const SubmitOrder = defineCommand('SubmitOrder', {
  input: { id: OrderId },
  permissions: ['orders.place'],
  authorize: owner,
});

export const CancelOrder = defineCommand('CancelOrder', {
  input: { id: OrderId },
  authorize: ownerOrAdministrator,
});

export const ShipOrder = defineCommand('ShipOrder', {
  input: { id: OrderId },
  permissions: ['orders.fulfil'],
});

export const DeliverOrder = defineCommand('DeliverOrder', {
  input: { id: OrderId },
  permissions: ['orders.fulfil'],
});

export const GetOrder = defineQuery('GetOrder', { input: { id: OrderId }, authorize: ownerOrAdministrator });

export const ListOrders = defineQuery('ListOrders', { input: { page: optional(Page) } });
