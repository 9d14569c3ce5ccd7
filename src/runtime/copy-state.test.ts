import { Decimal } from 'decimal.js';
import * as fc from 'fast-check';
import { Actor, Aggregate, Errors, Maybe, RequiredInt } from 'trellis-kit';
import { expect, test } from 'vitest';
import { copyState, UncopyableError } from './copy-state.ts';

class Quantity extends RequiredInt('Quantity') {}

class Basket extends Aggregate<number> {
  static made = 0;
  items = [{ count: 1 }];
  constructor() {
    super(++Basket.made);
    this.raise({ type: 'Opened' });
  }
}

function objectsIn(value: unknown): unknown[] {
  if (typeof value !== 'object' || value === null) return [];
  return [
    value,
    ...(value instanceof Map || value instanceof Set ? [...value] : Object.values(value)).flatMap(objectsIn),
  ];
}

test('a copy equals the original and shares no object with it', async () => {
  const anything = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withNullPrototype: true,
    withBoxedValues: true,
    withSparseArray: true,
  });
  const holds = async (value: unknown) => {
    const copy = copyState(value);
    expect(copy).toStrictEqual(value);
    const originals = new Set(objectsIn(value));
    expect(objectsIn(copy).filter((each) => originals.has(each))).toEqual([]);
  };
  await fc.assert(fc.asyncProperty(anything, holds));
});

test('an aggregate keeps its class and events, and its constructor does not run', () => {
  const basket = new Basket();
  const copy = copyState(basket);
  expect(copy).toStrictEqual(basket);
  expect(Basket.made).toBe(basket.id);
  expect(copy.uncommittedEvents).toEqual([{ type: 'Opened' }]);
  copy.acceptChanges();
  copy.items.pop();
  expect([basket.uncommittedEvents.length, basket.items.length]).toEqual([1, 1]);
});

test('what never changes is shared, but not what a Some holds', () => {
  for (const value of [Quantity.create(1), Errors.domain('No.'), Actor.create('ada'), Maybe.none()]) {
    expect(copyState(value)).toBe(value);
  }
  const some = Maybe.some([1]);
  expect(copyState(some)).toStrictEqual(some);
  expect(copyState(some).valueOr(null)).not.toBe(some.valueOr(null));
});

test('cycles and objects that are held twice keep their shape', () => {
  const [when, bytes] = [new Date(0), Buffer.from('ab')];
  const node = { self: {}, when, again: when, bytes };
  node.self = node;
  const copy = copyState(node);
  expect(copy.self).toBe(copy);
  expect(copy.again).toBe(copy.when);
  copy.bytes.fill(0);
  expect(String(bytes)).toBe('ab');
});

test('a subclass of a collection keeps its methods and fields', () => {
  class Lines extends Array<number> {
    label = 'lines';
  }
  class Tags extends Set<string> {
    label = 'tags';
  }
  class Prices extends Map<string, number> {
    label = 'prices';
  }
  for (const value of [Lines.from([1]) as Lines, new Tags(['a']), new Prices([['a', 1]])]) {
    const copy = copyState(value);
    expect(copy).toBeInstanceOf(value.constructor);
    expect([[...copy], copy.label]).toEqual([[...value], value.label]);
  }
});

test('a Decimal, which holds its own constructor, is copied', () => {
  expect(
    copyState({ rate: new Decimal('1.5') })
      .rate.times(2)
      .toString(),
  ).toBe('3');
});

test('a key named __proto__ stays a key', () => {
  const copy = copyState(JSON.parse('{"__proto__":{"isAdmin":true}}'));
  expect([Object.keys(copy), copy.isAdmin]).toEqual([['__proto__'], undefined]);
});

test('a field that hides an inherited setter is copied without running it', () => {
  const prototype = Object.defineProperty({}, 'total', { set: () => expect.unreachable() });
  const value = Object.create(prototype, { total: { value: 5, enumerable: true } });
  expect(Object.entries(copyState(value))).toEqual([['total', 5]]);
});

class Secretive {
  #count = 0;
  bump() {
    return this.#count++;
  }
}

class HiddenList extends Array<number> {
  #count = 0;
  bump() {
    return this.#count++;
  }
}

test.each([
  [{ lines: [{ format: () => '' }] }, 'Object cannot be copied: Object.lines[0].format is a function.'],
  [new Secretive(), 'Secretive cannot be copied: it has #private fields in its class Secretive.'],
  [
    { inner: new (class Child extends Secretive {})() },
    'Object.inner has #private fields in its class Child.',
  ],
  [{ list: new HiddenList() }, 'Object.list has #private fields in its class HiddenList.'],
  [{ pending: Promise.resolve() }, 'Object.pending is a Promise.'],
  [{ cache: new WeakMap() }, 'Object.cache is a WeakMap.'],
])('state that a copy would lose is rejected with its path: %#', (value, message) => {
  expect(() => copyState(value)).toThrow(UncopyableError);
  expect(() => copyState(value)).toThrow(message);
});
