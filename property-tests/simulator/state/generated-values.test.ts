import { randomInt, randomUUID } from 'node:crypto';
import { Maybe, RequiredInt, RequiredMoney } from 'trellis-kit';
import { checkFaults } from 'trellis-kit/property-tests';
import { describe, expect, test } from 'vitest';
import { expectAlike, expectDifferent } from '../test-support/compare-endings.ts';

describe('a field with random values', () => {
  test.for([null, undefined, Maybe.none()])('must not be left as %o', (empty) =>
    expectDifferent({
      initial: () => 'new',
      serial: () => ({ token: randomUUID() }),
      overlapped: () => ({ token: empty }),
    }),
  );

  test('must not keep a value that should have been replaced', () =>
    expectDifferent({
      initial: randomUUID,
      serial: () => randomUUID(),
      overlapped: ({ initial }) => initial,
    }));

  test('may keep a random value from arrange', () =>
    checkFaults({
      arrange({ port }) {
        const tokens = [randomUUID()];
        return { tokens, add: port('add', async () => void tokens.push(randomUUID())) };
      },
      useCase: ({ add }) => add().catch(() => add()),
      state: ({ tokens }) => tokens,
    }));

  test('must keep the right one of the fixed values from arrange', () =>
    expectDifferent({
      initial: () => ['old key', 'current key'],
      serial: () => ['current key', randomUUID()],
      overlapped: () => ['old key', randomUUID()],
    }));
});

describe('a number that arrange sets at random', () => {
  class Points extends RequiredInt('Points') {}
  class Price extends RequiredMoney('Price', { currency: 'USD' }) {}
  const random = () => randomInt(10, 1e8);

  test.for<[string, () => unknown]>([
    ['a bigint', () => BigInt(random())],
    ['a value object', () => Points.create(random())],
    ['money', () => Price.create({ amount: `${random()}.25`, currency: 'USD' })],
    ['a list that also holds null', () => [null, random()]],
  ])('cannot be compared once it changes, as %s', async ([, create]) => {
    await expect(expectAlike({ initial: create, serial: create })).rejects.toThrow(
      'to a different number in each run',
    );
  });

  test('is ignored if nothing changes it', () =>
    expectAlike({
      initial: () => ({ pin: random() }),
      serial: ({ initial }) => ({ ...initial, isUsed: true }),
    }));

  test('is ignored if it is a string of digits', () =>
    expectAlike({ initial: () => String(random()), serial: () => String(random()) }));
});

test('a fixed number may be replaced with a random one', () =>
  expectAlike({ initial: () => 0, serial: () => randomInt(1, 1e8) }));

describe('IDs from a counter', () => {
  const orders = (ann: unknown, bob: unknown) => [
    { id: ann, customer: 'Ann' },
    { id: bob, customer: 'Bob' },
  ];

  test.for<[unknown, unknown, string]>([
    [1, 2, 'orderId'],
    [1n, 2n, 'order_id'],
    ['ord_10', 'ord_11', 'orderID'],
  ])('may hand out %s and %s in any order, and %s follows them', ([first, second, reference]) =>
    expectAlike({
      serial: () => ({ orders: orders(first, second), payment: { [reference]: first } }),
      overlapped: () => ({ orders: orders(second, first), payment: { [reference]: second } }),
    }),
  );

  test('do not include the IDs that were there before', () =>
    expectDifferent({
      initial: () => orders(1, 2),
      serial: () => orders(1, 2),
      overlapped: () => orders(2, 1),
    }));

  test.for<[unknown, unknown]>([
    ['2026-01', '2026-02'],
    [0.5, 1.5],
  ])('do not include %s and %s', ([first, second]) =>
    expectDifferent({ serial: () => orders(first, second), overlapped: () => orders(second, first) }),
  );

  test.for(['idleWorkers', 'maxIdle'])('do not hide a quantity such as %s that equals one of them', (field) =>
    expectDifferent({
      serial: () => ({ orders: orders(1, 2), [field]: 2 }),
      overlapped: () => ({ orders: orders(1, 2), [field]: 1 }),
    }),
  );

  test('do not hide a reference to something else', () =>
    expectDifferent({
      serial: () => ({ orders: orders(1, 2), winnerId: 7 }),
      overlapped: () => ({ orders: orders(1, 2), winnerId: 8 }),
    }));
});
