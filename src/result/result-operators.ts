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
  Handled,
  NoStrayKinds,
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

/**
 * The operators of a Result. Each reads its types from `this`, so a failure need not name a value type. That lets
 * `if (found.isFailure) return found;` fit any Result, and lets the operators be called on any union of Results.
 */
export interface ResultOperators {
  /** Changes the value. */
  map<Self extends AnyResult, U>(this: Self, change: (value: ValueOf<Self>) => U): Result<U, ErrorOf<Self>>;
  /** Goes on with a step that can fail. */
  bind<Self extends AnyResult, R extends AnyResult>(
    this: Self,
    next: (value: ValueOf<Self>) => R,
  ): Result<ValueOf<R>, ErrorOf<Self> | ErrorOf<R>>;
  /** Runs a side effect on the value. */
  tap<Self extends AnyResult>(
    this: Self,
    effect: (value: ValueOf<Self>) => void,
  ): Result<ValueOf<Self>, ErrorOf<Self>>;
  /** Runs a step that can fail, and keeps the present value. */
  check<Self extends AnyResult, R extends AnyResult>(
    this: Self,
    step: (value: ValueOf<Self>) => R,
  ): Result<ValueOf<Self>, ErrorOf<Self> | ErrorOf<R>>;
  /** Fails with `error` unless the value passes. */
  ensure<Self extends AnyResult, F>(
    this: Self,
    predicate: (value: ValueOf<Self>) => boolean,
    error: ErrorSource<ValueOf<Self>, F>,
  ): Result<ValueOf<Self>, ErrorOf<Self> | F>;
  /** Tries every `[predicate, error]` rule, and fails with all the errors combined. */
  ensureAll<Self extends AnyResult, Rules extends readonly EnsureRule<ValueOf<Self>, BaseError>[]>(
    this: Self,
    ...rules: Rules
  ): Result<ValueOf<Self>, ErrorOf<Self> | Combined<RuleError<Rules[number]>>>;

  /** Changes the error. */
  mapError<Self extends AnyResult, F>(
    this: Self,
    change: (error: ErrorOf<Self>) => F,
  ): Result<ValueOf<Self>, F>;
  /** Runs a side effect on the error. */
  tapError<Self extends AnyResult>(
    this: Self,
    effect: (error: ErrorOf<Self>) => void,
  ): Result<ValueOf<Self>, ErrorOf<Self>>;
  /** Answers a failure with another step: any failure, those of one kind, or those that a predicate picks. */
  compensate<Self extends AnyResult, R extends AnyResult>(
    this: Self,
    step: (error: ErrorOf<Self>) => R,
  ): Result<ValueOf<Self> | ValueOf<R>, ErrorOf<R>>;
  compensate<Self extends AnyResult, Kind extends KindOf<ErrorOf<Self>>, R extends AnyResult>(
    this: Self,
    kind: Kind,
    step: (error: WithKind<ErrorOf<Self>, Kind>) => R,
  ): Result<ValueOf<Self> | ValueOf<R>, WithoutKind<ErrorOf<Self>, Kind> | ErrorOf<R>>;
  compensate<Self extends AnyResult, R extends AnyResult>(
    this: Self,
    predicate: (error: ErrorOf<Self>) => boolean,
    step: (error: ErrorOf<Self>) => R,
  ): Result<ValueOf<Self> | ValueOf<R>, ErrorOf<Self> | ErrorOf<R>>;
  /** Answers a failure with a value. It picks failures as `compensate` does. */
  recover<Self extends AnyResult, U>(
    this: Self,
    fallback: (error: ErrorOf<Self>) => U,
  ): Result<ValueOf<Self> | U, never>;
  recover<Self extends AnyResult, Kind extends KindOf<ErrorOf<Self>>, U>(
    this: Self,
    kind: Kind,
    fallback: (error: WithKind<ErrorOf<Self>, Kind>) => U,
  ): Result<ValueOf<Self> | U, WithoutKind<ErrorOf<Self>, Kind>>;
  recover<Self extends AnyResult, U>(
    this: Self,
    predicate: (error: ErrorOf<Self>) => boolean,
    fallback: (error: ErrorOf<Self>) => U,
  ): Result<ValueOf<Self> | U, ErrorOf<Self>>;

  /** Ends the chain with one handler for each outcome. */
  match<Self extends AnyResult, OnSuccess, OnFailure>(
    this: Self,
    handlers: MatchHandlers<ValueOf<Self>, ErrorOf<Self>, OnSuccess, OnFailure>,
  ): OnSuccess | OnFailure;
  /** Ends the chain with `success` and a handler for each kind. `failure` takes the kinds that are left out. */
  matchError<
    Self extends AnyResult,
    Handlers extends MatchErrorHandlers<ValueOf<Self>, ErrorOf<Self>, unknown>,
  >(
    this: Self,
    handlers: Handlers & NoStrayKinds<Handlers, ErrorOf<Self>>,
  ): Handled<Handlers>;
  /** The value, or `fallback` for a failure. */
  valueOr<Self extends AnyResult, U>(this: Self, fallback: U): ValueOf<Self> | U;
  /** The value. A failure throws an Error that shows it and has it as `cause`. */
  unwrap<Self extends AnyResult>(this: Self): ValueOf<Self>;
  /** The value as a Maybe. A failure, null and undefined are None. */
  toMaybe<Self extends AnyResult>(this: Self): Maybe<NonNullable<ValueOf<Self>>>;
  /** The same outcome, ready for async steps. */
  toAsync<Self extends AnyResult>(this: Self): AsyncResult<ValueOf<Self>, ErrorOf<Self>>;
  toJSON(): ResultJson;
  toString(): string;

  /** Prints the outcome with `console.debug`, unless `NODE_ENV` is `production`. */
  debug<Self extends AnyResult>(this: Self, label: string): Result<ValueOf<Self>, ErrorOf<Self>>;
  /** Adds the outcome to the active span as an event, once `Result.enableTracing` was called. */
  trace<Self extends AnyResult>(this: Self, name: string): Result<ValueOf<Self>, ErrorOf<Self>>;
}
