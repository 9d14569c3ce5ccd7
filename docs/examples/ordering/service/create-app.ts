import { Hono } from 'hono';
import { matchedRoutes } from 'hono/route';
import { Errors, optional, Result } from 'trellis-kit';
import { CachingActorProvider } from 'trellis-kit/http';
import { handle, handleError, requestScope } from 'trellis-kit/http/hono';
import { EmailAddress } from 'trellis-kit/primitives';
import { measureHono, type ServiceLevelIndicator } from 'trellis-kit/sli';
import { createMediator, type MediatorServices } from '../application/create-mediator.ts';
import * as messages from '../application/messages.ts';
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

export interface AppServices extends MediatorServices {
  readonly sli: ServiceLevelIndicator;
}

/** The HTTP API. A test gives it fakes, and `startService` the real things. */
export function createApp(services: AppServices): Hono {
  const { sli, clock, logger } = services;
  // Each route asks before it reads a body, and the mediator asks again.
  const actor = new CachingActorProvider(services.actors);
  const mediator = createMediator({ ...services, actors: actor });
  const order = { actor, route: { id: OrderId } };

  const app = new Hono();
  app.use(measureHono(sli, { matchedRoutes, logger }), requestScope({ clock, logger }));
  app.onError(handleError);
  app.notFound(handle({}, () => Result.failure(Errors.notFound('There is no such route.'))));

  app.post(
    '/customers',
    handle(
      { actor, body: { name: Name, email: EmailAddress } },
      ({ body }) => mediator.send(messages.RegisterCustomer, body),
      { status: 201 },
    ),
  );
  app.post(
    '/products',
    handle(
      { actor, body: { sku: Sku, price: Price, stock: Stock } },
      ({ body }) => mediator.send(messages.AddProduct, body),
      { created: ({ id }) => `/products/${id.value}` },
    ),
  );
  app.get(
    '/products/:id',
    handle({ route: { id: ProductId } }, ({ route, signal }) =>
      mediator.send(messages.GetProduct, route, { signal }),
    ),
  );

  app.post(
    '/orders',
    handle(
      { actor, body: { reference: Reference } },
      ({ body }) => mediator.send(messages.DraftOrder, body),
      { created: ({ id }) => `/orders/${id.value}` },
    ),
  );
  app.get(
    '/orders',
    handle({ actor, query: { page: optional(Page) } }, ({ query, signal }) =>
      mediator.send(messages.ListOrders, query, { signal }),
    ),
  );
  app.get(
    '/orders/:id',
    handle(order, ({ route, signal }) => mediator.send(messages.GetOrder, route, { signal })),
  );
  app.post(
    '/orders/:id/lines',
    handle({ ...order, body: { productId: ProductId, quantity: Quantity } }, ({ route, body }) =>
      mediator.send(messages.AddLine, { ...route, ...body }),
    ),
  );
  app.delete(
    '/orders/:id/lines/:lineId',
    handle({ actor, route: { id: OrderId, lineId: LineId } }, ({ route }) =>
      mediator.send(messages.RemoveLine, route),
    ),
  );
  app.post(
    '/orders/:id/submit',
    handle(order, ({ route }) => mediator.send(messages.SubmitOrder, route)),
  );
  app.post(
    '/orders/:id/cancel',
    handle(order, ({ route }) => mediator.send(messages.CancelOrder, route)),
  );
  app.post(
    '/orders/:id/ship',
    handle(order, ({ route }) => mediator.send(messages.ShipOrder, route)),
  );
  app.post(
    '/orders/:id/deliver',
    handle(order, ({ route }) => mediator.send(messages.DeliverOrder, route)),
  );
  return app;
}
