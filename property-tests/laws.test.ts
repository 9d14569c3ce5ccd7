import * as fc from 'fast-check';
import { AsyncResult, Errors, Maybe, Result, type AppError } from 'trellis-kit';
import { arbitraryError, arbitraryMaybe, arbitraryResult } from 'trellis-kit/property-tests';
import { describe, expect, test } from 'vitest';

type Laws = Record<string, () => Promise<void>>;

function law<T extends [unknown, ...unknown[]]>(
  arbitraries: { [K in keyof T]: fc.Arbitrary<T[K]> },
  sides: (...values: T) => [unknown, unknown],
) {
  const holds = async (values: T) => {
    const [left, right] = await Promise.all(sides(...values));
    expect(left).toStrictEqual(right);
  };
  return async () => fc.assert(fc.asyncProperty(fc.tuple<T>(...arbitraries), holds));
}

async function brokenAmong(laws: Laws) {
  const broken: string[] = [];
  for (const [name, check] of Object.entries(laws)) {
    await check().catch((error: Error) => {
      expect(error.cause).toMatchObject({ name: 'AssertionError' });
      broken.push(name);
    });
  }
  return broken;
}

interface Monad<M> {
  values: fc.Arbitrary<M>;
  of: (value: number) => M;
  map: (wrapped: M, change: (value: number) => number) => M;
  bind: (wrapped: M, next: (value: number) => M) => M;
}

const numbers = fc.integer({ min: -5, max: 5 });

function monadLaws<M>({ values, of, map, bind }: Monad<M>): Laws {
  const changes = fc.func<[number], number>(numbers);
  const steps = fc.func<[number], M>(values);
  return {
    'map keeps identity': law([values], (m) => [map(m, (x) => x), m]),
    'map composes': law([values, changes, changes], (m, f, g) => [map(map(m, f), g), map(m, (x) => g(f(x)))]),
    'left identity': law([numbers, steps], (x, f) => [bind(of(x), f), f(x)]),
    'right identity': law([values], (m) => [bind(m, of), m]),
    'bind is associative': law([values, steps, steps], (m, f, g) => [
      bind(bind(m, f), g),
      bind(m, (x) => bind(f(x), g)),
    ]),
    'map agrees with bind': law([values, changes], (m, f) => [map(m, f), bind(m, (x) => of(f(x)))]),
  };
}

const result: Monad<Result<number>> = {
  values: arbitraryResult(numbers),
  of: (value) => Result.success(value),
  map: (m, f) => m.map(f),
  bind: (m, f) => m.bind(f),
};
const asyncResult: Monad<AsyncResult<number>> = {
  values: result.values.map((each) => AsyncResult.from(Promise.resolve(each))),
  of: (value) => AsyncResult.from(Result.success(value)),
  map: (m, f) => m.map(async (x) => f(x)),
  bind: (m, f) => m.bind(f),
};
const maybe: Monad<Maybe<number>> = {
  values: arbitraryMaybe(numbers),
  of: Maybe.some,
  map: (m, f) => m.map(f),
  bind: (m, f) => m.bind(f),
};

const errors = fc.oneof(arbitraryError(), arbitraryError({ kinds: ['validation'] }));
const validations = fc.array(arbitraryError({ kinds: ['validation'] }), { minLength: 1 });
const membersOf = (error: AppError) => (error.kind === 'combined' ? (error.problems as AppError[]) : [error]);
const fieldsOf = (error: AppError) => (error.kind === 'validation' ? error.fieldErrors : []);
const distinct = <T>(items: T[]) => [...new Set(items)];

function combiningLaws(combine: (errors: AppError[]) => AppError): Laws {
  const lists = fc.array(errors, { minLength: 1 });
  const others = (list: AppError[]) => list.filter(({ kind }) => kind !== 'validation');
  const messages = (list: AppError[]) =>
    list.flatMap(fieldsOf).flatMap(({ field, details }) => details.map((detail) => `${field}: ${detail}`));
  return {
    'one error stays as it is': law([errors], (a) => [combine([a]), a]),
    'grouping does not matter': law([errors, errors, errors], (a, b, c) => [
      [combine([combine([a, b]), c]), combine([a, combine([b, c])])],
      [combine([a, b, c]), combine([a, b, c])],
    ]),
    'the outcome is flat, and keeps every other error in order': law([lists], (list) => [
      others(membersOf(combine(list))),
      others(list.flatMap(membersOf)),
    ]),
    'each field message is kept once': law([lists], (list) => [
      messages(membersOf(combine(list))).sort(),
      distinct(messages(list.flatMap(membersOf))).sort(),
    ]),
    'validation errors merge into one, fields in first-seen order': law([validations], (list) => [
      fieldsOf(combine(list)).map(({ field }) => field),
      distinct(list.flatMap(fieldsOf).map(({ field }) => field)),
    ]),
    'the status is the common one, else 500 if any is 5xx, else 400': law([lists], (list) => {
      const statuses = distinct(list.flatMap(membersOf).map(({ status }) => status));
      return [
        combine(list).status,
        statuses.length === 1 ? statuses[0] : Math.max(...statuses) >= 500 ? 500 : 400,
      ];
    }),
    'Result.combine gives all values or all errors': law([fc.array(result.values)], (results) => {
      const failed = results.flatMap((each) => (each.isFailure ? [each.error] : []));
      return [
        Result.combine(results),
        failed.length
          ? Result.failure(combine(failed))
          : Result.success(results.map((each) => each.unwrap())),
      ];
    }),
  };
}

describe.each([
  ['Result', monadLaws(result)],
  ['AsyncResult', monadLaws(asyncResult)],
  ['Maybe', monadLaws(maybe)],
  ['combining errors', combiningLaws(Errors.combine)],
])('%s', (_, laws) => {
  test.each(Object.entries(laws))('%s', (_, check) => check());
});

describe('the laws catch', () => {
  test('a Result whose bind rewraps the error', async () => {
    const bind: typeof result.bind = (m, f) =>
      m.isSuccess ? f(m.value) : Result.failure(Errors.unexpected(`${m.error.detail}!`));
    expect(await brokenAmong(monadLaws({ ...result, bind }))).toEqual([
      'right identity',
      'bind is associative',
      'map agrees with bind',
    ]);
  });

  test('a Result whose bind runs the step twice', async () => {
    const bind: typeof result.bind = (m, f) => m.bind(f).bind(f);
    expect(await brokenAmong(monadLaws({ ...result, bind }))).toEqual(
      expect.arrayContaining(['left identity', 'bind is associative']),
    );
  });

  test('an AsyncResult whose map swallows a failure', async () => {
    const map: typeof asyncResult.map = (m, f) => m.recover(() => 0).map(f);
    expect(await brokenAmong(monadLaws({ ...asyncResult, map }))).toEqual([
      'map keeps identity',
      'map agrees with bind',
    ]);
  });

  test('a Maybe whose map takes zero for absent', async () => {
    const map: typeof maybe.map = (m, f) => m.map((x) => f(x) || undefined);
    expect(await brokenAmong(monadLaws({ ...maybe, map }))).toContain('map composes');
  });

  test('a combine that reverses the order', async () => {
    expect(await brokenAmong(combiningLaws((list) => Errors.combine(list.toReversed())))).toEqual(
      expect.arrayContaining([
        'the outcome is flat, and keeps every other error in order',
        'validation errors merge into one, fields in first-seen order',
      ]),
    );
  });

  test('a combine that keeps two errors only', async () => {
    expect(await brokenAmong(combiningLaws((list) => Errors.combine(list.slice(0, 2))))).toEqual(
      expect.arrayContaining(['grouping does not matter', 'each field message is kept once']),
    );
  });
});
