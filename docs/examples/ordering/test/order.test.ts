import 'trellis-kit/matchers/vitest';
import { FakeRepository } from 'trellis-kit/fakes';
import { expectSuccess } from 'trellis-kit/matchers';
import { describe, expect, test } from 'vitest';
import { Order } from '../domain/order.ts';
import { Sku, Total } from '../domain/values.ts';
import { checkOrder } from './checks.ts';
import { anOrder, aProduct } from './fixtures.ts';

describe('matchers', () => {
  test('a bad SKU is told what it should look like', () => {
    expect(Sku.tryCreate('abc')).toHaveFieldError('sku', 'Sku must look like ABC-1234.');
  });

  test('an empty order cannot be submitted', () => {
    const order = anOrder.build();

    expect(order.submit()).toBeFailure({ kind: 'domain', detail: 'An order needs a line.' });
    expect(order).not.toHaveRaised();
  });

  test('an order with a line can', () => {
    const order = anOrder.withLine(aProduct.build({ price: '12.50' }), 3).build();

    expect(order.submit()).toBeSuccess();
    expect(order.total).toEqual(Total.create('37.50'));
    expect(order).toHaveRaised({ type: 'OrderSubmitted', orderId: order.id });
  });
});

describe('a fake repository', () => {
  const emptyRepository = () => new FakeRepository(Order).withUniqueConstraint((order) => order.reference);

  test('refuses a second order with the same reference', async () => {
    const orders = emptyRepository().seed(anOrder.build({ reference: 'ORD-7' }));

    expect(await orders.save(anOrder.build({ reference: 'ORD-7' }))).toBeFailure('conflict');
  });

  test('holds a change, and publishes its event, only once it is saved', async () => {
    const order = anOrder.withLine().build();
    const orders = emptyRepository().seed(order);

    expect(order.submit()).toBeSuccess();
    expect(expectSuccess(await orders.getById(order.id)).status.value).toBe('Draft');
    expect(orders).not.toHavePublished();

    expect(await orders.save(order)).toBeSuccess();
    expect(expectSuccess(await orders.getById(order.id)).status.value).toBe('Submitted');
    expect(orders).toHavePublished({ type: 'OrderSubmitted' });
  });
});

describe('a property test', () => {
  test('no sequence of commands breaks an order', () => checkOrder());
});
