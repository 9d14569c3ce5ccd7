import { expectSuccess } from 'trellis-kit/matchers';
import { expect } from 'vitest';
import { Customer } from '../domain/customer.ts';
import { Order, ordersOf } from '../domain/order.ts';
import { Product } from '../domain/product.ts';
import { Quantity } from '../domain/values.ts';
import { aCustomer, anOrder, aProduct } from './fixtures.ts';
import { onBothStores } from './setup.ts';

onBothStores((test) => {
  test('an email address belongs to one customer', async ({ store }) => {
    const { email } = await aCustomer.saveTo(store);

    const saved = await store.repository(Customer).save(aCustomer.build({ email }));

    expect(saved).toBeFailure({ kind: 'conflict', detail: 'Another Customer has the same email' });
  });

  test('a product that is on an order cannot be deleted', async ({ store }) => {
    const product = await aProduct.saveTo(store);
    await anOrder.withLine(product).saveTo(store);

    expect(await store.repository(Product).delete(product.id)).toBeFailure('domain');
  });

  test("a customer's orders come dearest first", async ({ store }) => {
    const [customer, product] = [await aCustomer.saveTo(store), await aProduct.saveTo(store, { price: 1 })];
    for (const quantity of [9, 100, 20])
      await anOrder.withLine(product, quantity).saveTo(store, { customerId: customer.id });
    await anOrder.withLine(product, 500).saveTo(store);

    const found = await store
      .repository(Order)
      .find(ordersOf(customer.id), { orderBy: { total: 'desc' }, limit: 2 });

    expect(found.map(({ total }) => String(total))).toEqual(['100.00 USD', '20.00 USD']);
  });

  test('a stale product rolls back the whole submission', async ({ store }) => {
    const [orders, products] = [store.repository(Order), store.repository(Product)];
    const product = await aProduct.saveTo(store, { stock: 1 });
    const order = await anOrder.withLine(product).saveTo(store);
    const one = Quantity.create(1);
    await products
      .getById(product.id)
      .bind((rival) => rival.reserve(one))
      .bind((rival) => products.save(rival))
      .unwrap();

    const outcome = await store.transaction(() =>
      order
        .submit()
        .toAsync()
        .bind(() => orders.save(order))
        .bind(() => product.reserve(one))
        .bind(() => products.save(product)),
    );

    expect(outcome).toBeFailure('conflict');
    expect(expectSuccess(await orders.getById(order.id)).status.value).toBe('Draft');
    expect(store).not.toHavePublished({ type: 'OrderSubmitted' });
  });
});
