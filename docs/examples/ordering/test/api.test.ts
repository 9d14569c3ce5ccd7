import { Errors } from 'trellis-kit';
import type { FakeClock } from 'trellis-kit/fakes';
import { Reply } from 'trellis-kit/fakes/msw';
import { expect } from 'vitest';
import { administrator, buyer, rival, staff } from './actors.ts';
import { onBothStores } from './setup.ts';
import { addProduct, CHARGE, draftOrder } from './shop.ts';

/** Moves the clock through every wait of a request, such as those between retries. */
async function outwait<T>(clock: FakeClock, pending: Promise<T>): Promise<T> {
  let isOver = false;
  const outcome = pending.finally(() => (isOver = true));
  while (!isOver) await clock.advance(100);
  return outcome;
}

onBothStores((test) => {
  test('a customer registers once with an address', async ({ shop }) => {
    const body = { name: 'Buyer', email: 'buyer@example.com' };

    expect(await shop.as(buyer).post('/customers', { body })).toMatchObject({
      status: 201,
      body: { id: 'buyer', ...body },
    });
    expect(
      await shop.as(rival).post('/customers', { body: { ...body, email: ' Buyer@EXAMPLE.com' } }),
    ).toBeProblem('conflict');
    expect(await shop.post('/customers', { body })).toBeProblem(401);
  });

  test('every bad field is named', async ({ shop }) => {
    expect(await shop.as(staff).post('/products', { body: { sku: 'tea', price: '1,5' } })).toBeProblem({
      errors: {
        sku: ['Sku must look like ABC-1234.'],
        price: [expect.stringContaining('ambiguous')],
        stock: ['Stock cannot be empty.'],
      },
    });
  });

  test('an order goes from draft to delivered', async ({ shop, http, store }) => {
    const charges = http.put(CHARGE, 201);
    const tea = await addProduct(shop, 5);
    const order = await draftOrder(shop, buyer, 2, tea);

    expect((await shop.as(buyer).post(`${order}/submit`)).body).toMatchObject({ status: 'Paid' });
    expect(await shop.as(staff).post(`${order}/deliver`)).toBeProblem({
      code: 'state.machine.invalid.transition',
    });
    await shop.as(staff).post(`${order}/ship`);
    await shop.as(staff).post(`${order}/deliver`);

    expect((await shop.as(buyer).get('/orders')).body).toMatchObject([{ status: 'Delivered' }]);
    expect((await shop.as(rival).get('/orders')).body).toEqual([]);
    expect((await shop.get(tea)).body).toMatchObject({ stock: 3 });
    expect(charges.requests.map(({ body }) => body)).toEqual([{ amount: '9.00', currency: 'USD' }]);
    expect(store).toHavePublished({ type: 'OrderDelivered' });
  });

  test('one product that is short reserves none, and charges nothing', async ({ shop, store }) => {
    const [tea, pot] = [await addProduct(shop, 5), await addProduct(shop, 1, 'POT-0001')];
    const order = await draftOrder(shop, buyer, 2, tea, pot);

    expect(await shop.as(buyer).post(`${order}/submit`)).toBeProblem({
      status: 422,
      code: 'product.out.of.stock',
    });

    expect((await shop.get(tea)).body).toMatchObject({ stock: 5 });
    expect(store).not.toHavePublished('OrderSubmitted');
  });

  test('a busy gateway is asked again, under the same id', async ({ shop, http, clock }) => {
    const charges = http.put(CHARGE, 503, Reply.networkError(), 201);
    const order = await draftOrder(shop, buyer, 1, await addProduct(shop, 1));

    expect((await outwait(clock, shop.as(buyer).post(`${order}/submit`))).body).toMatchObject({
      status: 'Paid',
    });

    expect(charges.requests).toHaveLength(3);
    expect(new Set(charges.requests.map(({ url }) => url)).size).toBe(1);
  });

  test.for([
    { when: 'is declined', reply: 402, problem: { code: 'payment.declined' }, refunds: 0 },
    { when: 'gets no answer', reply: Reply.never(), problem: { status: 503 }, refunds: 1 },
    {
      when: 'is refused to us',
      reply: Errors.unauthorized('Bad key.'),
      problem: { status: 503 },
      refunds: 1,
    },
    { when: 'cannot be recorded', reply: 201, problem: { status: 500 }, refunds: 1 },
  ])(
    'a charge that $when is compensated',
    async ({ reply, problem, refunds }, { shop, relay, http, clock, store }) => {
      http.put(CHARGE, () => {
        if (reply === 201) store.failNext('save', new Error('insert into "order": connection lost'));
        return reply;
      });
      const refund = http.delete(CHARGE, 204);
      const tea = await addProduct(shop, 5);
      const order = await draftOrder(shop, buyer, 2, tea);

      const answer = await outwait(clock, shop.as(buyer).post(`${order}/submit`));

      expect(answer).toBeProblem(problem);
      expect(answer.text).not.toMatch(/insert|connection|Bad key|\.ts:/);
      expect((await shop.as(buyer).get(order)).body).toMatchObject({ status: 'Draft', chargeId: null });
      expect((await shop.get(tea)).body).toMatchObject({ stock: 5 });
      await relay.drain({ skipWaits: true }).unwrap();
      expect(refund.requests).toHaveLength(refunds);
    },
  );

  test.for([buyer, administrator])(
    '$id cancels a paid order, and another customer cannot',
    async (actor, { shop, relay, http }) => {
      const [charge, refund] = [http.put(CHARGE, 201), http.delete(CHARGE, 204)];
      const tea = await addProduct(shop, 5);
      const order = await draftOrder(shop, buyer, 2, tea);
      await shop.as(buyer).post(`${order}/submit`);

      expect(await shop.as(rival).post(`${order}/cancel`)).toBeProblem('forbidden');
      expect((await shop.as(actor).post(`${order}/cancel`)).body).toMatchObject({ status: 'Cancelled' });

      expect((await shop.get(tea)).body).toMatchObject({ stock: 5 });
      await relay.drain({ skipWaits: true }).unwrap();
      expect(refund.requests.map(({ url }) => url)).toEqual([charge.requests[0]?.url]);
    },
  );

  test('a slow refund holds up no request, and is repeated if it fails', async ({
    shop,
    relay,
    http,
    clock,
  }) => {
    http.put(CHARGE, 201);
    const refund = http.delete(CHARGE, Reply.after(4000, 400), 204);
    const tea = await addProduct(shop, 5);
    const order = await draftOrder(shop, buyer, 2, tea);
    await shop.as(buyer).post(`${order}/submit`);
    await shop.as(buyer).post(`${order}/cancel`);

    const draining = relay.drain({ skipWaits: true });
    await refund.waitForRequest();
    expect((await shop.get(tea)).body).toMatchObject({ stock: 5 });
    await clock.advance(4000);

    expect(await draining).toBeSuccess();
    expect(refund.requests).toHaveLength(2);
  });

  test('requests are measured by route, on the clock', async ({ shop, http, clock, telemetry }) => {
    const charge = http.put(CHARGE, Reply.after(250, 201));
    const order = await draftOrder(shop, buyer, 1, await addProduct(shop, 1));

    await Promise.all([
      shop.as(buyer).post(`${order}/submit`),
      charge.waitForRequest().then(() => clock.advance(250)),
    ]);
    expect(await shop.get('/nothing/42')).toBeProblem(404);

    expect(telemetry).toMeetObjective({ operation: 'POST /orders/:id/submit', successRate: 1, p95: 250 });
    expect(telemetry).not.toMeetObjective({ operation: 'POST /orders/:id/submit', p95: 249 });
    expect(telemetry).toHaveMeasured({ operation: 'GET <unrouted>', outcome: 'ClientError', count: 1 });
  });
});
