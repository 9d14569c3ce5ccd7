import { expect, it } from 'vitest';
import { Maybe, Result, ValueObject } from 'trellis-kit';
import { sameContent } from './same-content.ts';

class Visit extends ValueObject('Visit', { at: Date }) {}

class Secret {
  readonly #text: string;
  constructor(text: string) {
    this.#text = text;
  }
  reveal() {
    return this.#text;
  }
}

function ring(name: string) {
  const node = { name, next: {} };
  node.next = node;
  return node;
}

it.each([
  ['NaN', NaN, NaN],
  ['keys in another order', { a: 1, b: [2] }, { b: [2], a: 1 }],
  ['an object with no prototype', Object.assign(Object.create(null), { a: 1 }), { a: 1 }],
  ['the Date of a value object and a plain one', Visit.create({ at: new Date(5) }).at, new Date(5)],
  ['Maps', new Map([['a', { b: 1 }]]), new Map([['a', { b: 1 }]])],
  ['Sets filled in another order', new Set(['a', 'b']), new Set(['b', 'a'])],
  [
    'Maps filled in another order',
    new Map(Object.entries({ a: 1, b: 2 })),
    new Map(Object.entries({ b: 2, a: 1 })),
  ],
  ['Sets of objects', new Set([{ a: 1 }, { a: 2 }]), new Set([{ a: 2 }, { a: 1 }])],
  ['cycles', ring('a'), ring('a')],
])('is true for %s', (_, left, right) => {
  expect([sameContent(left, right), sameContent(right, left)]).toEqual([true, true]);
});

it.each([
  ['an extra key', { a: 1 }, { a: 1, b: undefined }],
  ['a list and an object', [], {}],
  ['other Dates', new Date(1), new Date(2)],
  ['a Date and an object', new Date(1), {}],
  ['other Sets', new Set([1]), new Set([2])],
  ['Sets with other repeats', new Set([[1], [1], [2]]), new Set([[1], [2], [2]])],
  ['other Maps', new Map([['a', 1]]), new Map([['a', 2]])],
  ['other URLs', new URL('https://a.example'), new URL('https://b.example')],
  ['other Errors', new Error('a'), new Error('b')],
  ['other bytes', new Uint8Array([1]).buffer, new Uint8Array([2]).buffer],
  ['objects whose state is all #private', new Secret('a'), new Secret('b')],
  ['a Maybe and a Result', Maybe.some(1), Result.success(1)],
  ['other cycles', ring('a'), ring('b')],
])('is false for %s', (_, left, right) => {
  expect([sameContent(left, right), sameContent(right, left)]).toEqual([false, false]);
});
