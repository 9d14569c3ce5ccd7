// Plants a bug in Order, and prints what checkInvariants makes of it.
import { lifecycle, Order } from '../domain/order.ts';
import { checkOrder } from './checks.ts';

console.log('The planted bug: removeLine no longer asks whether the order is still a draft.\n');

// eslint-disable-next-line @typescript-eslint/unbound-method -- it is called with its `this` below
const { removeLine } = Order.prototype;
Order.prototype.removeLine = function (id) {
  const { status } = this;
  this.status = lifecycle.initial;
  const outcome = removeLine.call(this, id);
  this.status = status;
  return outcome;
};

const failure = await checkOrder({ seed: 1 }).then(
  () => undefined,
  (error: Error) => error,
);
console.log(failure?.message ?? 'checkInvariants missed the bug.');
process.exitCode = failure ? 0 : 1;
