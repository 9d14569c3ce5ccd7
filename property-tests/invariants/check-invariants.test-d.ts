import * as fc from 'fast-check';
import { optional, type AppError, type Maybe, type NotFoundError, type Result } from 'trellis-kit';
import { arbitraryError, arbitraryMaybe, arbitraryResult, checkInvariants } from 'trellis-kit/property-tests';
import { expectTypeOf, test } from 'vitest';
import {
  aCustomer,
  anOrder,
  type Customer,
  type Line,
  Note,
  type Order,
  Quantity,
  Sku,
} from '../fixtures/shop.sample.ts';

test('the subject, each input and the reference model are inferred', async () => {
  await checkInvariants({
    create: anOrder,
    commands: {
      type: {
        input: Sku,
        run: (order, sku) => expectTypeOf([order, sku] as const).toEqualTypeOf<readonly [Order, Sku]>(),
      },
      fields: {
        input: {
          count: Number,
          note: optional(Note),
          flag: fc.boolean(),
          by: aCustomer,
          size: ['S', 'L'] as const,
        },
        run: (_, input) =>
          expectTypeOf(input).toEqualTypeOf<{
            count: number;
            note: Maybe<Note>;
            flag: boolean;
            by: Customer;
            size: 'S' | 'L';
          }>(),
      },
      fromState: {
        input: (order: Order) => (order.lines.length ? { line: order.lines, quantity: Quantity } : undefined),
        run: (_, input) => expectTypeOf(input).toEqualTypeOf<{ line: Line; quantity: Quantity }>(),
      },
      none: { run: (order) => expectTypeOf(order).toEqualTypeOf<Order>() },
    },
    invariants: { typed: (order) => order.lines.length > 0 },
    referenceModel: {
      create: (order) => ({ skus: order.lines.map(({ sku }) => sku) }),
      commands: { type: { next: ({ skus }, sku) => ({ skus: [...skus, sku] }) } },
      matches: (_, model) => expectTypeOf(model).toEqualTypeOf<{ skus: Sku[] }>(),
    },
  });
});

test('mistakes do not compile', async () => {
  await checkInvariants({
    create: anOrder.arbitrary(),
    commands: {
      // @ts-expect-error the input has no quantity
      addLine: { input: { sku: Sku }, run: (order, line) => order.addLine(line) },
    },
    // @ts-expect-error a count is no verdict
    invariants: { count: (order) => order.lines.length },
    referenceModel: {
      create: () => 0,
      // @ts-expect-error no such command
      commands: { submit: { next: () => 1 } },
      matches: () => true,
    },
  });
});

test('generators of outcomes follow what they are given', () => {
  expectTypeOf(arbitraryResult(Sku)).toEqualTypeOf<fc.Arbitrary<Result<Sku, AppError>>>();
  expectTypeOf(arbitraryResult(fc.nat(), arbitraryError({ kinds: ['notFound'] }))).toEqualTypeOf<
    fc.Arbitrary<Result<number, NotFoundError>>
  >();
  expectTypeOf(arbitraryMaybe(String)).toEqualTypeOf<fc.Arbitrary<Maybe<string>>>();
});
