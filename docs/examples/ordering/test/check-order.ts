import type { Buildable } from 'trellis-kit/fixtures';
import { checkInvariants, type CheckOptions } from 'trellis-kit/property-tests';
import { lifecycle, MOST_LINES, type Order } from '../domain/order.ts';
import { ChargeId, LineId, Price, ProductId, Quantity } from '../domain/values.ts';

const cents = ({ amount }: { amount: string }): number => Math.round(Number(amount) * 100);

/** What must hold for an order, whatever is done to it. */
export function checkOrder(create: Buildable<Order>, options?: CheckOptions): Promise<void> {
  return checkInvariants(
    {
      create,
      commands: {
        addLine: {
          input: { productId: ProductId, price: Price, quantity: Quantity },
          run: (order, line) => order.addLine(line),
        },
        removeLine: { input: LineId, run: (order, id) => order.removeLine(id) },
        submit: { run: (order) => order.submit() },
        reopen: { run: (order) => order.reopen() },
        pay: { input: ChargeId, run: (order, id) => order.pay(id) },
        ship: { run: (order) => order.ship() },
        deliver: { run: (order) => order.deliver() },
        cancel: { run: (order) => order.cancel() },
      },
      stateMachine: { machine: lifecycle, current: (order) => order.status },
      invariants: {
        'a submitted order has a line': ({ status, lines }) =>
          status.is('Draft', 'Cancelled') || lines.length > 0,
        'the lines are within their limit': ({ lines }) => lines.length <= MOST_LINES,
        'the total is the sum of the lines': ({ total, lines }) =>
          cents(total) === lines.reduce((sum, line) => sum + cents(line.price) * line.quantity.value, 0),
        'what is on its way was charged': ({ status, chargeId }) =>
          !status.is('Shipped', 'Delivered') || chargeId.isSome,
      },
    },
    options,
  );
}
