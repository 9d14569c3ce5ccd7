import { runInNewContext } from 'node:vm';
import { Data, Effect, Exit, Option } from 'effect';
import * as effect3 from 'effect-3';
import { err, fromThrowable } from 'neverthrow';
import { Aggregate, Errors, Maybe, Result } from 'trellis-kit';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { resultLibraries } from './test-support/foreign-results.ts';
import { interpretReturn, interpretThrow, ReturnValueError, type ErrorClass } from './return-value.ts';

class SoldOut extends RangeError {}

const interpret = (value: unknown, expected?: ErrorClass[]) => interpretReturn(value, 'book', expected);
const thrower = (thrown: unknown) => () => {
  throw thrown;
};
const caught = (thrown: unknown) => Result.try(thrower(thrown));

test.for(resultLibraries)('a Result of $name is a success or a rejection', ({ ok, err }) => {
  expect(interpret(ok(1))).toEqual({ kind: 'success', value: 1 });
  expect(interpret(err('no'))).toEqual({ kind: 'rejection', error: 'no' });
});

test.for(resultLibraries)('Result.try does not hide a Result of $name', ({ ok, err }) => {
  expect(interpret(Result.try(() => ok(1)))).toEqual({ kind: 'success', value: 1 });
  expect(interpret(Result.try(() => err('no')))).toEqual({ kind: 'rejection', error: 'no' });
});

test('Result.try does not hide a 5xx Response, but a success may hold a record of one', () => {
  expect(interpret(Result.try(() => new Response('', { status: 500 }))).kind).toBe('crash');
  expect(interpret(Result.success({ status: 500, headers: {}, body: '' })).kind).toBe('success');
});

describe('an HTTP response', () => {
  describe.each<[string, (status: number) => unknown]>([
    ['fetch', (status) => new Response(null, { status })],
    ['the test client', (status) => ({ status, headers: new Headers(), text: '', body: undefined })],
    ['axios', (status) => ({ status, headers: {}, data: '' })],
    ['Fastify inject', (statusCode) => ({ statusCode, headers: {}, body: '' })],
  ])('from %s', (_, respond) => {
    test.for([
      [200, 'success'],
      [302, 'success'],
      [400, 'rejection'],
      [499, 'rejection'],
      [500, 'crash'],
      [503, 'crash'],
    ] as const)('with status %i is a %s', ([status, kind]) => {
      expect(interpret(respond(status)).kind).toBe(kind);
    });
  });

  test('is described by its status and its detail', () => {
    expect(interpret({ status: 500, headers: {}, body: { detail: 'Oops.' } })).toMatchObject({
      description: 'returned HTTP 500 "Oops."',
    });
  });
});

describe('an exception', () => {
  test('is a crash unless its class is expected', () => {
    expect(interpretThrow(new SoldOut('none left')).kind).toBe('crash');
    expect(interpretThrow(new SoldOut('none left'), [SoldOut]).kind).toBe('rejection');
    expect(interpretThrow(new TypeError('bug'), [SoldOut]).kind).toBe('crash');
  });

  test.for<[string, unknown]>([
    ['Result.try', caught(new TypeError('bug'))],
    ['Result.try, from another realm', caught(runInNewContext('new ReferenceError("bug")'))],
    [
      'a combined error',
      Result.combine([Result.failure(Errors.domain('No.')), caught(new RangeError('bug'))]),
    ],
    ['neverthrow', fromThrowable(thrower(new TypeError('bug')))()],
    ['Effect.try', Effect.runSyncExit(Effect.try(thrower(new TypeError('bug'))))],
    ["Effect 3's try", effect3.Effect.runSyncExit(effect3.Effect.try(thrower(new TypeError('bug'))))],
    ['a Result.try inside another', Result.try(() => caught(new TypeError('bug')))],
    ['a failure that was unwrapped', Result.try(() => caught(new TypeError('bug')).unwrap())],
    ['an Exit that died', Exit.die(new Error('bug'))],
  ])('that is a bug stays a crash when %s holds it', ([, returned]) => {
    expect(interpret(returned)).toMatchObject({ kind: 'crash', error: { message: 'bug' } });
  });

  test('of your own that Result.try caught is a rejection, unless expectedErrors leaves it out', () => {
    expect(interpret(caught(new SoldOut())).kind).toBe('rejection');
    expect(interpret(caught(new Error('Sold out.'))).kind).toBe('rejection');
    expect(interpret(caught(new SoldOut()), [SoldOut]).kind).toBe('rejection');
    expect(interpret(caught(new Error('Oops.')), [SoldOut]).kind).toBe('crash');
  });

  test('of your own is treated alike behind Effect.try and unwrap', () => {
    const exit = Effect.runSyncExit(Effect.try(thrower(new SoldOut())));
    expect([undefined, [SoldOut], []].map((expected) => interpret(exit, expected).kind)).toEqual([
      'rejection',
      'rejection',
      'crash',
    ]);
    expect(interpret(Result.try(() => caught(new SoldOut()).unwrap())).kind).toBe('rejection');
  });

  test("is not suspected behind your own error that has the tag of Effect's wrapper", () => {
    class UnknownError extends Data.TaggedError('UnknownError') {}
    expect(interpret(Exit.fail(new UnknownError()), [SoldOut]).kind).toBe('rejection');
  });

  test('that is a programming error is expected only if its own class is listed', () => {
    expect(interpretThrow(new Error('Sold out.'), [Error]).kind).toBe('rejection');
    expect(interpretThrow(new SoldOut(), [Error]).kind).toBe('rejection');
    expect(interpretThrow(new TypeError('bug'), [Error]).kind).toBe('crash');
    expect(interpret(caught(new TypeError('bug')), [Error]).kind).toBe('crash');
    expect(interpretThrow(new RangeError('Too many.'), [RangeError]).kind).toBe('rejection');
  });

  test('is not suspected behind an unexpected error whose cause is another of our errors', () => {
    const wrapped = Errors.unexpected('The gateway failed.', { cause: Errors.serviceUnavailable('Busy.') });
    expect(interpretReturn(Result.failure(wrapped), 'pay', []).kind).toBe('rejection');
  });

  test('that was mapped to an expected error on purpose is a rejection', () => {
    const mapped = Errors.badRequest('Not JSON.', { cause: new SyntaxError('Unexpected token') });
    expect(interpret(Result.failure(mapped), []).kind).toBe('rejection');
    expect(interpret(err(new SoldOut()), []).kind).toBe('rejection');
  });
});

class HomeMadeResult {
  readonly isSuccess = true;
  readonly isFailure = false;
  getValue() {
    return 1;
  }
}
class NotFound extends Data.TaggedError('NotFound') {}

test.for<[unknown, string]>([
  [Effect.sync(() => 1), 'book returned an Effect that has not been run. Run it with Effect.runPromiseExit'],
  [Result.try(() => Effect.sync(() => 1)), 'an Effect that has not been run'],
  [effect3.Effect.sync(() => 1), 'an Effect that has not been run'],
  [{ ok: false, error: 'no' }, 'book returned { ok: false, error: "no" }, which looks like a Result'],
  [{ success: false }, 'looks like a Result'],
  [{ _tag: 'Err', error: 'no' }, 'looks like a Result'],
  [z.string().safeParse(1), 'looks like a Result'],
  [{ isOk: () => true, isErr: () => false }, 'looks like a Result'],
  [new HomeMadeResult(), 'looks like a Result'],
  [Errors.domain('No.'), 'as a value. Wrap it in Result.failure'],
  [new NotFound(), 'as a value. Wrap it in Result.failure'],
])('a value that could hide a failure is a usage error (%#)', ([value, message]) => {
  expect(() => interpret(value)).toThrow(ReturnValueError);
  expect(() => interpret(value)).toThrow(message);
});

class Payment extends Aggregate<number> {
  isSuccess = false;
  isFailure = true;
  error = 'declined';
}

test.for<[unknown]>([
  [undefined],
  [false],
  [[1]],
  [Maybe.none()],
  [Option.none()],
  [effect3.Option.some(1)],
  [new Payment(1)],
  [{ ok: true, value: 1 }],
  [{ status: 500, name: 'a job' }],
  [{ id: 1, success: false }],
])('an ordinary value is a success (%#)', ([value]) => {
  expect(interpret(value)).toEqual({ kind: 'success', value });
});
