import { randomBytes, randomUUID } from 'node:crypto';
import { Maybe, RequiredString } from 'trellis-kit';
import { describe, expect, test } from 'vitest';
import { expectAlike, expectDifferent } from '../test-support/compare-endings.ts';

describe.for<[string, (item: object) => unknown]>([
  ['a Set', (item) => new Set([item])],
  ['a Map', (item) => new Map([['key', item]])],
  ['a Maybe', (item) => Maybe.some(item)],
  ['an object with random keys', (item) => ({ [randomUUID()]: item })],
  ['an object that contains itself', (item) => ((outer) => Object.assign(outer, { outer }))({ item })],
  ['JSON with digits in a string', (item) => JSON.stringify({ card: '90071992547409920001', item })],
])('inside %s', ([, wrap]) => {
  const holding = (count: number) => () => wrap({ count, salt: randomUUID() });

  test('a random field is ignored', () => expectAlike({ serial: holding(2) }));

  test('the field beside it is compared', () =>
    expectDifferent({ serial: holding(2), overlapped: holding(1) }));
});

test('the order of items does not matter, whatever the order of their keys', () =>
  expectAlike({
    serial: () => [
      { a: 1, b: 2 },
      { a: 2, b: 1 },
    ],
    overlapped: () => [
      { b: 1, a: 2 },
      { b: 2, a: 1 },
    ],
  }));

test('a string that only starts like JSON is compared as a string', () =>
  expectDifferent({ serial: () => '[paid] order 1', overlapped: () => '[refunded] order 1' }));

describe('a value that is too long to print in full', () => {
  class Body extends RequiredString('Body') {}
  const mail = (ending: string) => 'Dear customer. '.repeat(100) + ending;

  describe.for<[string, (text: string) => unknown]>([
    ['a string', (text) => text],
    ['a value object', (text) => Body.create(text)],
    ['bytes', (text) => Buffer.from(text)],
  ])('as %s', ([, store]) => {
    test('may have a random end', () =>
      expectAlike({ serial: () => store(mail(randomBytes(8).toString('hex'))) }));

    test('may be anywhere in a list', () => {
      const list = (...endings: string[]) => endings.map((ending) => store(mail(ending)));
      return expectAlike({ serial: () => list('a', 'b'), overlapped: () => list('b', 'a') });
    });
  });
});

test('runs that store a different number of items each time cannot be compared', async () => {
  let length = 0;
  await expect(expectAlike({ serial: () => Array<number>(++length).fill(0) })).rejects.toThrow(
    'stored different numbers of things',
  );
});
