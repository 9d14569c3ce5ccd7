import type { AsyncResult } from './async-result.ts';
import type { BaseError } from './base-error.ts';
import type { Combined } from './combined-error.ts';
import type { KindOf } from './error-kinds.ts';
import type { Maybe } from './maybe.ts';
import type {
  EnsureRule,
  ErrorOf,
  ErrorSource,
  MatchErrorHandlers,
  MatchHandlers,
  RuleError,
  ValueOf,
  WithKind,
  WithoutKind,
} from './operator-types.ts';
import type { AnyResult, Result } from './result.ts';

/** A Result as JSON. A success with no value has no `value` key once it is text. */
export type ResultJson =
  | { readonly isSuccess: true; readonly value: unknown }
  | { readonly isSuccess: false; readonly error: unknown };

/** What `yield*` hands to `Result.gen` when it meets a failure. */
export interface Halt<E> {
  readonly '~halt': E;
}

/** The operators of a Result. */
export interface ResultOperators<out T, out E> {
  /** Changes the value. */
  map<U>(change: (value: T) => U): Result<U, E>;
  /** Goes on with a step that can fail. */
  bind<R extends AnyResult>(next: (value: T) => R): Result<ValueOf<R>, E | ErrorOf<R>>;
  /** Runs a side effect on the value. */
  tap(effect: (value: T) => void): Result<T, E>;
  /** Runs a step that can fail, and keeps the present value. */
  check<R extends AnyResult>(step: (value: T) => R): Result<T, E | ErrorOf<R>>;
  /** Fails with `error` unless the value passes. */
  ensure<F>(predicate: (value: T) => boolean, error: ErrorSource<T, F>): Result<T, E | F>;
  /** Tries every `[predicate, error]` rule, and fails with all the errors combined. */
  ensureAll<Rules extends readonly EnsureRule<T, BaseError>[]>(
    ...rules: Rules
  ): Result<T, E | Combined<RuleError<Rules[number]>>>;

  /** Changes the error. */
  mapError<F>(change: (error: E) => F): Result<T, F>;
  /** Runs a side effect on the error. */
  tapError(effect: (error: E) => void): Result<T, E>;
  /** Answers a failure with another step: any failure, those of one kind, or those that a predicate picks. */
  compensate<R extends AnyResult>(step: (error: E) => R): Result<T | ValueOf<R>, ErrorOf<R>>;
  compensate<Kind extends KindOf<E>, R extends AnyResult>(
    kind: Kind,
    step: (error: WithKind<E, Kind>) => R,
  ): Result<T | ValueOf<R>, WithoutKind<E, Kind> | ErrorOf<R>>;
  compensate<R extends AnyResult>(
    predicate: (error: E) => boolean,
    step: (error: E) => R,
  ): Result<T | ValueOf<R>, E | ErrorOf<R>>;
  /** Answers a failure with a value. It picks failures as `compensate` does. */
  recover<U>(fallback: (error: E) => U): Result<T | U, never>;
  recover<Kind extends KindOf<E>, U>(
    kind: Kind,
    fallback: (error: WithKind<E, Kind>) => U,
  ): Result<T | U, WithoutKind<E, Kind>>;
  recover<U>(predicate: (error: E) => boolean, fallback: (error: E) => U): Result<T | U, E>;

  /** Ends the chain with one handler for each outcome. */
  match<OnSuccess, OnFailure>(handlers: MatchHandlers<T, E, OnSuccess, OnFailure>): OnSuccess | OnFailure;
  /** Ends the chain with `success` and a handler for each kind. `failure` takes the kinds that are left out. */
  matchError<Out>(handlers: MatchErrorHandlers<T, E, Out>): Out;
  /** The value, or `fallback` for a failure. */
  valueOr<U>(fallback: U): T | U;
  /** The value. A failure throws an Error that shows it and has it as `cause`. */
  unwrap(): T;
  /** The value as a Maybe. A failure, null and undefined are None. */
  toMaybe(): Maybe<NonNullable<T>>;
  /** The same outcome, ready for async steps. */
  toAsync(): AsyncResult<T, E>;
  toJSON(): ResultJson;
  toString(): string;

  /** Prints the outcome with `console.debug`, unless `NODE_ENV` is `production`. */
  debug(label: string): Result<T, E>;
  /** Adds the outcome to the active span as an event, once `Result.enableTracing` was called. */
  trace(name: string): Result<T, E>;

  /** For `yield*` inside `Result.gen`. */
  [Symbol.iterator](): Iterator<Halt<E>, T, unknown>;
}
