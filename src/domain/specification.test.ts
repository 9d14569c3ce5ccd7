import {
  Maybe,
  RequiredDate,
  RequiredDecimal,
  RequiredInt,
  RequiredString,
  Specification,
  ValueObject,
} from 'trellis-kit';
import { Money } from 'trellis-kit/primitives';
import { describe, expect, test } from 'vitest';

class Name extends RequiredString('Name') {}
class Count extends RequiredInt('Count', { min: 1 }) {}
class Rate extends RequiredDecimal('Rate', { precision: 20, scale: 2 }) {}
class Day extends RequiredDate('Day') {}
class Address extends ValueObject('Address', { city: Name }) {}

const order = {
  name: Name.create('Ab%'),
  count: Count.create(5),
  rate: Rate.create('123456789012345678.91'),
  day: Day.create('2026-01-31'),
  total: Money.create('10 USD'),
  address: Address.create({ city: 'Oslo' }),
  note: Maybe.none<Name>(),
  gift: Maybe.some(Address.create({ city: 'Rome' })),
  isOpen: true,
  lines: [
    { count: Count.create(1), name: 'a' },
    { count: Count.create(9), name: 'b' },
  ],
  tags: new Set(['x', 'y']),
};
const where = Specification.where<any> as (conditions: any) => Specification<any>;

describe('a condition', () => {
  test.for([
    [{}, true],
    [{ name: Name.create('Ab%') }, true],
    [{ name: Name.create('ab%') }, false],
    [{ name: Name.create('Ab%'), isOpen: false }, false],
    [{ count: { ne: Count.create(5) } }, false],
    [{ count: { gt: 0, lt: 6 } }, true],
    [{ count: { lt: 5 } }, false],
    [{ count: { lte: 5, gte: Count.create(5) } }, true],
    [{ count: { gt: 5 } }, false],
    [{ count: { in: [Count.create(4), Count.create(5)] } }, true],
    [{ count: { in: [] } }, false],
    [{ rate: { gt: '123456789012345678.90' } }, true],
    [{ day: { lt: '2026-02-01' } }, true],
    [{ name: { startsWith: 'Ab' } }, true],
    [{ name: { startsWith: 'b' } }, false],
    [{ name: { contains: 'b%' } }, true],
    [{ name: { contains: 'A%' } }, false],
    [{ name: { contains: '\0' } }, false],
    [{ name: { lt: 'a' } }, true],
    [{ total: { gt: Money.create('9.99 USD') } }, true],
    [{ total: { gt: Money.create('1 EUR') } }, false],
    [{ total: { lte: Money.create('1 EUR') } }, false],
    [{ total: { currency: 'USD' } }, true],
    [{ address: { city: Name.create('Oslo') } }, true],
    [{ address: Address.create({ city: 'Rome' }) }, false],
    [{ gift: { city: { startsWith: 'R' } } }, true],
    [{ gift: { isSome: true } }, true],
    [{ note: { isNone: true } }, true],
    [{ note: Maybe.none() }, true],
    [{ note: { lt: 'z' } }, false],
    [{ note: { ne: Name.create('a') } }, true],
    [{ lines: { some: { count: { gt: 5 }, name: 'b' } } }, true],
    [{ lines: { some: { count: { gt: 5 }, name: 'a' } } }, false],
    [{ tags: { some: 'y' } }, true],
  ] as const)('%o is %s, and its not is the opposite', ([conditions, holds]) => {
    expect(where(conditions).isSatisfiedBy(order)).toBe(holds);
    expect(where(conditions).not().isSatisfiedBy(order)).toBe(!holds);
  });
});

test('and and or take a specification or conditions, and change neither side', () => {
  const [yes, no] = [where({ isOpen: true }), where({ isOpen: false })];
  const answers = [yes.and(no), yes.and({ count: { gt: 1 } }), no.or(yes), no.or({ count: { gt: 9 } }), yes];
  expect(answers.map((each) => each.isSatisfiedBy(order))).toEqual([false, true, true, false, true]);
});

test('it is data, and reads as a sentence', () => {
  const big = where({ count: { gte: 5 } });
  expect(big.condition).toEqual({ op: 'gte', path: ['count'], bound: 5 });
  expect(
    String(big.and(where({ note: { isNone: true } }).or({ lines: { some: { name: 'a' } } })).not()),
  ).toBe('not (count >= 5 and (note is None or lines has some (name = "a")))');
});

test.for([
  [{ name: undefined }, 'The condition on name is undefined. Leave the field out to match any value'],
  [{ name: ['a'] }, 'Write { in: […] } for a choice'],
  [{ name: 'Ab%' }, 'it holds Name, which cannot be compared with "Ab%". Use Name.create(…).'],
  [{ count: Name.create('5') }, 'it holds Count, which cannot be compared with Name("5")'],
  [{ count: { contains: '5' } }, 'startsWith and contains need a text field'],
  [{ count: { above: 1 } }, '"above" is no field or condition there'],
  [{ lines: { name: 'a' } }, 'Reach the items of a list with { some: … }'],
  [{ name: { some: 'a' } }, 'some needs a list'],
  [{ day: { lt: '01/02/2026' } }, 'ambiguous'],
] as const)('%o could never match, so it throws', ([conditions, message]) => {
  expect(() => where(conditions).isSatisfiedBy(order)).toThrow(message);
});
