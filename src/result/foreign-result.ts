import { isPlainObject } from '../runtime/plain-object.ts';
import type { UnexpectedError } from './error-kinds.ts';
import { fromThrown } from './errors.ts';
import { failure, isResult, success } from './result-classes.ts';
import type { AnyResult, Failure, Success } from './result.ts';

// Other libraries are recognised by structure, so that none of them is imported or has to be installed.

/** A Result of this package, neverthrow, true-myth or oxide.ts, or Effect's Result, Either or Exit. */
export type ResultLike = AnyResult | ForeignResult;

/**
 * Each member has enough properties that plain data such as `{ _tag: 'Success' }` does not match, consistent
 * with `toResult`.
 */
type ForeignResult =
  | { readonly isOk: unknown; readonly _unsafeUnwrapErr: unknown }
  | { readonly isOk: unknown; readonly unwrapErr: unknown }
  | { readonly variant: 'Ok' | 'Err'; readonly isOk: boolean }
  | { readonly _tag: 'Success' | 'Failure'; readonly pipe: unknown }
  | { readonly _tag: 'Right'; readonly right: unknown }
  | { readonly _tag: 'Left'; readonly left: unknown };

/** The value type of any supported library's Result. */
export type ValueOfResultLike<R> = R extends Failure<unknown> | { readonly variant: 'Err' }
  ? never
  : R extends { readonly _tag: 'Success'; readonly success: infer T }
    ? T
    : R extends { readonly _tag: 'Right'; readonly right: infer T }
      ? T
      : R extends { readonly value: infer T }
        ? T
        : R extends { unwrapErr(): unknown; unwrap(): infer T }
          ? T
          : never;

/**
 * The error type of any supported library's Result. An Effect Exit can also contain a defect, which becomes
 * an unexpected error.
 */
export type ErrorOfResultLike<R> = R extends Success<unknown> | { readonly variant: 'Ok' }
  ? never
  : R extends { readonly _tag: 'Failure'; readonly failure: infer E }
    ? E
    : R extends { readonly _tag: 'Failure'; readonly cause: infer Cause }
      ? ErrorOfCause<Cause> | UnexpectedError
      : R extends { readonly _tag: 'Left'; readonly left: infer E }
        ? E
        : R extends { readonly error: infer E }
          ? E
          : R extends { unwrapErr(): infer E }
            ? E
            : never;

type ErrorOfCause<Cause> = Cause extends { readonly reasons: readonly (infer Reason)[] }
  ? ErrorOfCause<Reason>
  : Cause extends { readonly _tag: 'Fail'; readonly error: infer E }
    ? E
    : never;

type Members = Readonly<Record<PropertyKey, unknown>>;

const EFFECT_3 = Symbol.for('effect/Effect');
const EFFECT_3_UNKNOWN = Symbol.for('effect/Cause/errors/UnknownException');

const defects = new WeakSet<object>();

/** True for the error that represents an Exit that died or was interrupted. */
export function isDefect(error: object): boolean {
  return defects.has(error);
}

/** Converts any supported library's Result to ours, which is returned as it is. Anything else returns undefined. */
export function toResult(value: unknown): AnyResult | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  if (isResult(value)) return value;
  const members = value as Members;
  if ('isOk' in members) return fromOkOrErr(members);
  return '_tag' in members ? fromTagged(members) : undefined;
}

/** Like `toResult`, for a value that is sent as JSON: a plain object is data, whatever its fields. */
export function toResultUnlessPlain(value: unknown): AnyResult | undefined {
  return isPlainObject(value) ? undefined : toResult(value);
}

function fromOkOrErr(result: Members): AnyResult | undefined {
  const call = (method: string): unknown => (result[method] as () => unknown).call(result);
  const has = (...methods: string[]): boolean => methods.every((name) => typeof result[name] === 'function');
  // neverthrow
  if (has('isOk', '_unsafeUnwrap', '_unsafeUnwrapErr'))
    return call('isOk') ? success(result.value) : failure(result.error);
  // oxide.ts
  if (has('isOk', 'unwrap', 'unwrapErr'))
    return call('isOk') ? success(call('unwrap')) : failure(call('unwrapErr'));
  // true-myth
  if (result.variant === 'Ok' && result.isOk === true) return success(result.value);
  if (result.variant === 'Err' && result.isOk === false) return failure(result.error);
  return undefined;
}

function fromTagged(result: Members): AnyResult | undefined {
  const { _tag: tag } = result;
  if (tag === 'Right' && 'right' in result) return success(result.right);
  if (tag === 'Left' && 'left' in result) return failure(result.left);
  if ('~effect/Result' in result)
    return tag === 'Success' ? success(result.success) : failure(result.failure);
  if (!isEffect(result)) return undefined;
  if (tag === 'Success' && 'value' in result) return success(result.value);
  return tag === 'Failure' && 'cause' in result ? fromCause(result.cause as Members) : undefined;
}

/** True for any Effect of version 3 or 4. An Exit is one too. */
export function isEffect(value: object): boolean {
  return (value as Members)['~effect/Effect'] !== undefined || (value as Members)[EFFECT_3] !== undefined;
}

/** The exception inside the error with which `Effect.try` and `Effect.tryPromise` fail if they have no `catch`. */
export function caughtByEffect(error: unknown): { readonly thrown: unknown } | undefined {
  const members = Object(error) as Members;
  if ('~effect/Cause/UnknownError' in members) return { thrown: members.cause };
  return EFFECT_3_UNKNOWN in members ? { thrown: members.error } : undefined;
}

function fromCause(cause: Members): AnyResult {
  const reasons = reasonsOf(cause);
  // A defect wins over a typed failure beside it, which would otherwise hide the bug.
  const died = reasons.find(({ _tag }) => _tag === 'Die');
  const failed = reasons.find(({ _tag }) => _tag === 'Fail');
  if (failed && !died) return failure(failed.error);
  const error = fromThrown(died ? died.defect : new Error('The Effect was interrupted.'));
  defects.add(error);
  return failure(error);
}

/** Effect 4 keeps a list of reasons, and Effect 3 a tree. */
function reasonsOf(cause: Members): readonly Members[] {
  if (Array.isArray(cause.reasons)) return cause.reasons as Members[];
  return 'left' in cause ? [cause.left, cause.right].flatMap((side) => reasonsOf(side as Members)) : [cause];
}
