import 'trellis-kit/matchers/vitest';
import { FakeStore, type InMemoryStore } from 'trellis-kit/fakes';
import { sqliteStore } from 'trellis-kit/fakes/sqlite';
import { expectSuccess } from 'trellis-kit/matchers';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { Customer } from '../domain/customer.ts';
import { models } from '../domain/models.ts';
import { Order, ordersOf } from '../domain/order.ts';
import { Product } from '../domain/product.ts';
import { Quantity } from '../domain/values.ts';
import { aCustomer, anOrder, aProduct } from './fixtures.ts';

describe.for([
  { name: 'the fake', open: async () => new FakeStore(models) },
  { name: 'SQLite', open: () => sqliteStore(models) },
])('on $name', ({ open }) => {
  let store: InMemoryStore;
  beforeAll(async () => void (store = await open()));
  beforeEach(() => store.reset());
  afterAll(() => store.close());

  test('an email address belongs to one customer', async () => {
    const { email } = await aCustomer.saveTo(store);

    const saved = await store.repository(Customer).save(aCustomer.build({ email }));

    expect(saved).toBeFailure({ kind: 'conflict', detail: 'Another Customer has the same email' });
  });

  test('a product that is on an order cannot be deleted', async () => {
    const product = await aProduct.saveTo(store);
    await anOrder.withLine(product).saveTo(store);

    expect(await store.repository(Product).delete(product.id)).toBeFailure('domain');
  });

  test("a customer's orders come dearest first", async () => {
    const [customer, product] = [await aCustomer.saveTo(store), await aProduct.saveTo(store, { price: 1 })];
    for (const quantity of [9, 100, 20])
      await anOrder.withLine(product, quantity).saveTo(store, { customerId: customer.id });
    await anOrder.withLine(product, 500).saveTo(store);

    const found = await store
      .repository(Order)
      .find(ordersOf(customer.id), { orderBy: { total: 'desc' }, limit: 2 });

    expect(found.map(({ total }) => String(total))).toEqual(['100.00 USD', '20.00 USD']);
  });

  test('a stale product rolls back the whole submission', async () => {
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
