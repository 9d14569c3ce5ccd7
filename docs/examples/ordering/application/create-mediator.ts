import { ActorAttributes, Result, type ActorProviderLike, type AsyncResult } from 'trellis-kit';
import { byId, Mediator, type Behaviour } from 'trellis-kit/mediator';
import { currentMeasurement } from 'trellis-kit/sli';
import { Customer } from '../domain/customer.ts';
import { Order, ordersOf } from '../domain/order.ts';
import { Product } from '../domain/product.ts';
import { CustomerId } from '../domain/values.ts';
import { Checkout, type CheckoutServices } from './checkout.ts';
import * as messages from './messages.ts';

const PAGE_SIZE = 20;

export interface MediatorServices extends CheckoutServices {
  readonly actors: ActorProviderLike;
}

/** A request is measured for its tenant. By actor, there would be a series for every customer. */
const nameTenant: Behaviour = ({ actor }, next) => {
  const tenant = actor.isSome ? actor.value.getAttribute(ActorAttributes.tenantId) : undefined;
  currentMeasurement()?.setCustomerResourceId(tenant);
  return next();
};

export function createMediator(services: MediatorServices) {
  const { store, actors, clock, logger } = services;
  const [customers, products, orders] = [
    store.repository(Customer),
    store.repository(Product),
    store.repository(Order),
  ];
  const checkout = new Checkout(services);
  const anOrder = byId(orders);
  const save = (changed: Result<Order>): AsyncResult<Order> =>
    changed.toAsync().check((order) => orders.save(order));

  const handlers = [
    messages.RegisterCustomer.handle((input, { actor }) =>
      CustomerId.tryCreate(actor.id)
        .map((id) => Customer.register({ ...input, id }))
        .toAsync()
        .check((customer) => customers.save(customer)),
    ),
    messages.AddProduct.handle((input) =>
      Result.success(Product.create(input))
        .toAsync()
        .check((product) => products.save(product)),
    ),
    messages.GetProduct.handle(byId(products)),
    messages.DraftOrder.handle(({ reference }, { actor }) =>
      save(CustomerId.tryCreate(actor.id).map((customerId) => Order.draft({ reference, customerId }))),
    ),
    messages.AddLine.load(anOrder).handle(({ productId, quantity }, { resource }) =>
      products.getById(productId).bind(({ price }) => save(resource.addLine({ productId, price, quantity }))),
    ),
    messages.RemoveLine.load(anOrder).handle(({ lineId }, { resource }) => save(resource.removeLine(lineId))),
    messages.SubmitOrder.load(anOrder).handle((_, { resource }) => checkout.submit(resource)),
    messages.CancelOrder.load(anOrder).handle((_, { resource }) => checkout.cancel(resource)),
    messages.ShipOrder.load(anOrder).handle((_, { resource }) => save(resource.ship())),
    messages.DeliverOrder.load(anOrder).handle((_, { resource }) => save(resource.deliver())),
    messages.GetOrder.load(anOrder).handle((_, { resource }) => Result.success(resource)),
    messages.ListOrders.handle(({ page }, { actor, signal }) => {
      const offset = page.map(({ value }) => (value - 1) * PAGE_SIZE).valueOr(0);
      return CustomerId.tryCreate(actor.id)
        .toAsync()
        .map((id) =>
          orders.find(ordersOf(id), { orderBy: { id: 'desc' }, limit: PAGE_SIZE, offset, signal }),
        );
    }),
  ];
  return new Mediator({ messages, handlers, behaviours: [nameTenant], actors, clock, logger });
}
