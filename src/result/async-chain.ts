import { brand, brandOf } from '../runtime/brand.ts';
import type { AsyncResult } from './async-result.ts';
import {
  errorFrom,
  expectResult,
  failure,
  isResult,
  isThenable,
  pickHandler,
  success,
  type Callback,
  type Rule,
} from './outcome.ts';
import type { Halt } from './result-operators.ts';
import type { AnyResult, Result } from './result.ts';

// This class is the run-time side of `AsyncResult`, which holds the types and the docs.

type Step = AnyResult | Promise<AnyResult>;

/** Wraps a promise that is known to give a Result. */
export function asyncResultOf<T, E>(promise: Promise<Result<T, E>>): AsyncResult<T, E> {
  return new Chain(promise) as unknown as AsyncResult<T, E>;
}

/** Waits only when there is something to wait for, since each wait costs a turn of the microtask queue. */
function after(value: unknown, next: (settled: unknown) => AnyResult): Step {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value);
}

/** Checks that a callback gave a Result, a promise of one, or an AsyncResult. */
export function toStep(value: unknown, source: string): Step {
  if (value instanceof Chain) return value.promise;
  if (isResult(value)) return value;
  return after(value, (settled) => expectResult(settled, source));
}

export function isAsyncResult(value: unknown): value is AsyncResult<unknown, unknown> {
  return brandOf(value) === 'async-result';
}

class Chain {
  declare readonly promise: Promise<AnyResult>;

  constructor(promise: Promise<AnyResult>) {
    this.promise = promise;
  }
  then(onSettled?: (result: AnyResult) => unknown, onRejected?: Callback): Promise<unknown> {
    return this.promise.then(onSettled, onRejected);
  }
  #onSuccess(step: (value: unknown, result: AnyResult) => Step): Chain {
    return new Chain(this.promise.then((result) => (result.isSuccess ? step(result.value, result) : result)));
  }
  #onFailure(step: (error: unknown, result: AnyResult) => Step): Chain {
    return new Chain(this.promise.then((result) => (result.isSuccess ? result : step(result.error, result))));
  }

  map(change: Callback): Chain {
    return this.#onSuccess((value) => after(change(value), success));
  }
  bind(next: Callback): Chain {
    return this.#onSuccess((value) => toStep(next(value), 'The step of bind'));
  }
  tap(effect: Callback): Chain {
    return this.#onSuccess((value, result) => after(effect(value), () => result));
  }
  check(step: Callback): Chain {
    return this.#onSuccess((value, result) =>
      after(step(value), (checked) => result.check(() => checked as AnyResult)),
    );
  }
  ensure(predicate: Callback, error: unknown): Chain {
    return this.#onSuccess((value, result) =>
      after(predicate(value), (passed) => (passed ? result : failure(errorFrom(error, value)))),
    );
  }
  ensureAll(...rules: Rule<unknown>[]): Chain {
    return this.#onSuccess(async (value, result) => {
      const decided: Rule[] = [];
      for (const [predicate, error] of rules) {
        const passed = Boolean(await predicate(value));
        decided.push([() => passed, error]);
      }
      return result.ensureAll(...(decided as []));
    });
  }
  mapError(change: Callback): Chain {
    return this.#onFailure((error) => after(change(error), failure));
  }
  tapError(effect: Callback): Chain {
    return this.#onFailure((error, result) => after(effect(error), () => result));
  }
  compensate(first: string | Callback, second?: Callback): Chain {
    return this.#onFailure((error, result) => {
      const step = pickHandler(error, first, second);
      return step ? toStep(step(error), 'The step of compensate') : result;
    });
  }
  recover(first: string | Callback, second?: Callback): Chain {
    return this.#onFailure((error, result) => {
      const fallback = pickHandler(error, first, second);
      return fallback ? after(fallback(error), success) : result;
    });
  }
  match(handlers: { success: Callback; failure: Callback }): Promise<unknown> {
    return this.promise.then((result) => result.match(handlers));
  }
  matchError(handlers: { success: Callback; failure: Callback }): Promise<unknown> {
    return this.promise.then((result) => result.matchError(handlers));
  }
  valueOr(fallback: unknown): Promise<unknown> {
    return this.promise.then((result) => result.valueOr(fallback));
  }
  // `await` keeps the caller's frame in the stack of the error.
  async unwrap(): Promise<unknown> {
    return (await this.promise).unwrap();
  }
  toMaybe(): Promise<unknown> {
    return this.promise.then((result) => result.toMaybe());
  }
  toAsync(): this {
    return this;
  }
  debug(label: string): Chain {
    return new Chain(this.promise.then((result) => result.debug(label)));
  }
  trace(name: string): Chain {
    return new Chain(this.promise.then((result) => result.trace(name)));
  }
  async *[Symbol.asyncIterator](): AsyncIterator<Halt<unknown>, unknown> {
    const result = await this.promise;
    if (result.isSuccess) return result.value;
    yield { '~halt': result.error };
  }
}

brand(Chain.prototype, 'async-result');
