import { Aggregate, defineStateMachine, Entity, Errors, Maybe, Result, Specification } from 'trellis-kit';
import {
  LineId,
  OrderId,
  Status,
  Total,
  type ChargeId,
  type CustomerId,
  type Price,
  type ProductId,
  type Quantity,
  type Reference,
} from './values.ts';

export const MOST_LINES = 4;

export const lifecycle = defineStateMachine(Status, {
  initial: 'Draft',
  transitions: {
    submit: {
      from: 'Draft',
      to: 'Submitted',
      guard: (lines: readonly unknown[]) => lines.length > 0 || 'An order needs a line.',
    },
    reopen: { from: 'Submitted', to: 'Draft' },
    pay: { from: 'Submitted', to: 'Paid' },
    ship: { from: 'Paid', to: 'Shipped' },
    deliver: { from: 'Shipped', to: 'Delivered' },
    cancel: { from: ['Draft', 'Paid'], to: 'Cancelled' },
  },
});

export interface NewLine {
  readonly productId: ProductId;
  readonly price: Price;
  readonly quantity: Quantity;
}

export class OrderLine extends Entity<LineId> {
  readonly productId: ProductId;
  readonly price: Price;
  readonly quantity: Quantity;

  constructor({ productId, price, quantity }: NewLine) {
    super(LineId.generate());
    this.productId = productId;
    this.price = price;
    this.quantity = quantity;
  }
}

export interface OrderEvent {
  readonly type: `Order${'Submitted' | 'Reopened' | 'Paid' | 'Shipped' | 'Delivered' | 'Cancelled'}`;
  readonly orderId: OrderId;
}

export class Order extends Aggregate<OrderId, OrderEvent> {
  readonly reference: Reference;
  readonly customerId: CustomerId;
  status = lifecycle.initial;
  total = Total.zero('USD');
  chargeId: Maybe<ChargeId> = Maybe.none();
  lines: OrderLine[] = [];

  private constructor(reference: Reference, customerId: CustomerId) {
    super(OrderId.generate());
    this.reference = reference;
    this.customerId = customerId;
  }

  static draft(this: void, input: { reference: Reference; customerId: CustomerId }): Order {
    return new Order(input.reference, input.customerId);
  }

  addLine(line: NewLine): Result<Order> {
    return this.whileDraft()
      .ensure(
        () => this.lines.length < MOST_LINES,
        Errors.domain(`An order takes ${MOST_LINES} lines at most.`),
      )
      .bind(() => this.setLines([...this.lines, new OrderLine(line)]));
  }

  removeLine(id: LineId): Result<Order> {
    const kept = this.lines.filter((line) => !line.id.equals(id));
    return this.whileDraft()
      .ensure(() => kept.length < this.lines.length, Errors.notFound(`The order has no line ${id.value}.`))
      .bind(() => this.setLines(kept));
  }

  submit(): Result<Order> {
    return this.fire('submit', 'OrderSubmitted');
  }

  /** Takes back a submission that could not be paid. */
  reopen(): Result<Order> {
    return this.fire('reopen', 'OrderReopened');
  }

  pay(chargeId: ChargeId): Result<Order> {
    return this.fire('pay', 'OrderPaid').tap(() => (this.chargeId = Maybe.some(chargeId)));
  }

  ship(): Result<Order> {
    return this.fire('ship', 'OrderShipped');
  }

  deliver(): Result<Order> {
    return this.fire('deliver', 'OrderDelivered');
  }

  cancel(): Result<Order> {
    return this.fire('cancel', 'OrderCancelled');
  }

  private whileDraft(): Result<void> {
    return Result.ensure(this.status.is('Draft'), Errors.domain('Only a draft can be changed.'));
  }

  private setLines(lines: OrderLine[]): Result<Order> {
    return Result.traverse(lines, ({ price, quantity }) => Total.create(price.amount).multiply(quantity))
      .bind((amounts) => Total.sum(amounts, 'USD'))
      .map((total) => {
        this.lines = lines;
        this.total = total;
        return this;
      });
  }

  private fire(trigger: (typeof lifecycle.triggers)[number], type: OrderEvent['type']): Result<Order> {
    return lifecycle.fire(this.status, trigger, this.lines).map((status) => {
      this.status = status;
      this.raise({ type, orderId: this.id });
      return this;
    });
  }
}

export function ordersOf(customerId: CustomerId): Specification<Order> {
  return Specification.where<Order>({ customerId });
}
