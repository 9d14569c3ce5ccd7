import { stripVTControlCharacters } from 'node:util';
import { runInNewContext } from 'node:vm';
import { Data } from 'effect';
import { expect as jestExpect } from 'expect';
import { err, ok } from 'neverthrow';
import { Result } from 'trellis-kit';
import { matchers, snapshotSerializer } from 'trellis-kit/matchers';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import type { RunnerEquality } from './equality-testers.ts';
import { Coupon, Sku } from './test-support/ordering.ts';

// Jest's own `expect`, without its runner. The package check runs the entry point under Jest and Bun.
const serializers: unknown[] = [];
const addSnapshotSerializer = (serializer: unknown) => serializers.push(serializer);

beforeAll(async () => {
  vi.stubGlobal('expect', Object.assign(jestExpect, { addSnapshotSerializer }));
  await import('trellis-kit/matchers/jest');
  vi.unstubAllGlobals();
});

function messageOf(assertion: () => void) {
  try {
    assertion();
  } catch (thrown) {
    return stripVTControlCharacters((thrown as Error).message);
  }
  throw new Error('The assertion passed.');
}

test('registers the matchers, the equality testers and the snapshot serializer', () => {
  jestExpect(Sku.tryCreate('A')).toBeSuccess(Sku.create('A'));
  jestExpect([Result.success(1)]).toEqual([jestExpect.toBeSuccess(1)]);
  jestExpect(Sku.create('A')).not.toEqual(Coupon.create('A'));
  expect(serializers).toEqual([snapshotSerializer]);
});

class SoldOut extends Data.TaggedError('SoldOut')<{ sku: string }> {}
class Declined extends Error {}
class Expired extends Error {}

const bytes = (byte: number) => new Uint8Array([byte]).buffer;

test.for<[string, (which: number) => unknown]>([
  ['Sets', (which) => new Set([which])],
  ['Maps', (which) => new Map([['a', which]])],
  ['types', (which) => (which === 1 ? Sku.create('A') : Coupon.create('A'))],
])('toEqual tells successes apart that hold different %s', ([, make]) => {
  jestExpect(Result.success(make(1))).toEqual(Result.success(make(1)));
  jestExpect(Result.success(make(1))).not.toEqual(Result.success(make(2)));
  jestExpect(Result.success(make(1))).not.toStrictEqual(Result.success(make(2)));
});

test('toMatchObject accepts a Result as a pattern', () => {
  const result = Result.success({ id: 'a', total: 1 });
  jestExpect(result).toMatchObject(Result.success({ total: 1 }));
  jestExpect(result).not.toMatchObject(Result.success({ total: 2 }));
});

test.for<[string, (which: number) => unknown]>([
  ['the fields of errors', (which) => new SoldOut({ sku: `A-${which}` })],
  ['the classes of errors', (which) => (which === 1 ? new Declined() : new Expired())],
  ['the causes of errors', (which) => new Error('No.', { cause: which })],
  ['the members of an AggregateError', (which) => new AggregateError([which])],
  ['the messages of errors from another realm', (which) => runInNewContext(`new Error('${which}')`)],
  ['ArrayBuffers', bytes],
  ['DataViews', (which) => new DataView(bytes(which))],
  [
    "the types in another library's Result",
    (which) => ok(which === 1 ? Sku.create('A') : Coupon.create('A')),
  ],
  ["the variants of another library's Result", (which) => (which === 1 ? ok(undefined) : err(undefined))],
])('the matchers compare %s', ([, make]) => {
  jestExpect(err(make(1))).toBeFailure(make(1) as object);
  jestExpect(err(make(1))).not.toBeFailure(make(2) as object);
  jestExpect(ok([make(1)])).not.toBeSuccess([make(2)]);
});

test('a Result and an error that lead back to themselves are compared', () => {
  function make(id: number) {
    const error = Object.assign(new Declined(), { attempt: {} });
    error.attempt = { error, result: Result.success(error), id };
    const order: { id: number; saved?: unknown } = { id };
    order.saved = Result.success(order);
    return { error, order };
  }
  jestExpect(make(1).order).toEqual(make(1).order);
  jestExpect(ok(make(1))).toBeSuccess(make(1));
  jestExpect(err(make(1).error)).not.toBeFailure(make(2).error);
});

test('URLs are compared on Jest 29, which finds no field in them', () => {
  const jest29: RunnerEquality & { utils: object } = {
    utils: {},
    equals: (left, right, testers = []) =>
      testers.map((tester) => tester.call(jest29, left, right, testers)).find((is) => is !== undefined) ??
      true,
  };
  const result = Result.success(new URL('https://example.com/a'));
  const passes = (href: string) => matchers.toBeSuccess.call(jest29, result, new URL(href)).pass;
  expect(['https://example.com/a', 'https://example.com/b'].map(passes)).toEqual([true, false]);
});

test('a failure ends with a diff, which does not mark a field that an asymmetric matcher accepts', () => {
  const result = Result.success({ id: 'a', total: 1 });
  expect(messageOf(() => jestExpect(result).toBeSuccess({ id: jestExpect.any(String), total: 2 })))
    .toMatchInlineSnapshot(`
    "Expected the Result to be a success with { id: Any<String>, total: 2 }.
    Received: Success({ id: "a", total: 1 })

    - Expected  - 1
    + Received  + 1

      Object {
        "id": Any<String>,
    -   "total": 2,
    +   "total": 1,
      }"
  `);
});

test('a failure has no diff that would only repeat two short values', () => {
  expect(messageOf(() => jestExpect(Result.success(1)).toBeSuccess(2))).toMatchInlineSnapshot(`
    "Expected the Result to be a success with 2.
    Received: Success(1)"
  `);
});

test('values are compared on Bun 1.3, which has no iterableEquality and whose equals ignores testers', () => {
  const bun = {
    utils: {},
    equals: (left: unknown, right: unknown) => JSON.stringify(left) === JSON.stringify(right),
  };
  const result = Result.success({ lines: [Sku.create('A')] });
  const passes = (line: unknown) => matchers.toBeSuccess.call(bun, result, { lines: [line] }).pass;
  expect([Sku.create('A'), Sku.create('B'), Coupon.create('A'), 'A'].map(passes)).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

test('says where to import it if there is no global expect', async () => {
  vi.resetModules();
  await expect(import('trellis-kit/matchers/jest')).rejects.toThrow(/setupFilesAfterEnv/);
});

test('names the oldest supported Jest if expect has no equality testers', async () => {
  vi.resetModules();
  vi.stubGlobal('expect', { extend: () => undefined });
  onTestFinished(() => void vi.unstubAllGlobals());
  await expect(import('trellis-kit/matchers/jest')).rejects.toThrow('Jest 29.4 or later');
});
