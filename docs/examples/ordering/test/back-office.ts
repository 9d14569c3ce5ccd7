import { Result, type Actor } from 'trellis-kit';
import { TestActorProvider } from 'trellis-kit/fakes';
import type { Stage } from 'trellis-kit/property-tests';
import { createMediator } from '../application/create-mediator.ts';
import type { Payments } from '../application/payments.ts';
import { Product } from '../domain/product.ts';
import { aCustomer, anOrder } from './fixtures.ts';

/** The application below HTTP, on a gateway that approves every charge and keeps a list. */
export function openBackOffice({ store, clock, logger }: Omit<Stage, 'input'>) {
  const charges = new Set<string>();
  const payments: Payments = {
    charge: ({ value }) => Result.success(charges.add(value)).toAsync(),
    refund: ({ value }) => Result.success(charges.delete(value)).toAsync(),
  };
  const mediator = createMediator({ store, clock, logger, payments, actors: new TestActorProvider() });
  return {
    charges,
    as: (actor: Actor) => mediator.with({ actors: new TestActorProvider(actor) }),
    stockOf: async ({ id }: Product) => (await store.repository(Product).getById(id).unwrap()).stock.value,
    async draft(actor: Actor, product: Product) {
      const customer = await aCustomer.saveTo(store, { id: actor.id });
      const { id } = await anOrder.withLine(product).saveTo(store, { customerId: customer.id });
      return { id };
    },
  };
}
