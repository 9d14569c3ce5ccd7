import { brandOf } from '../runtime/brand.ts';
import { isException, isInstanceOf } from '../runtime/built-ins.ts';
import { isPlainObject } from '../runtime/plain-object.ts';
import { isResponse, statusOfResponse } from '../runtime/response.ts';
import { show } from '../runtime/show.ts';
import { isError } from './base-error.ts';
import type { CombinedError } from './combined-error.ts';
import { caughtByEffect, isDefect, isEffect, toResult } from './foreign-result.ts';
import { isThenable } from './result-classes.ts';
import type { AnyResult } from './result.ts';

// The one place that decides what it means when a user's function returns or throws something.

/** An error class, which may be abstract or have a private constructor. */
export interface ErrorClass {
  readonly prototype: object;
  readonly name: string;
}

/** How a user's function ended. A rejection is an expected failure, and a crash is a bug. */
export type Completion =
  | { readonly kind: 'success'; readonly value: unknown }
  | { readonly kind: 'rejection'; readonly error: unknown }
  | {
      readonly kind: 'crash';
      readonly error: unknown;
      /** Completes a sentence that starts with the function's name, such as `threw TypeError("…")`. */
      readonly description: string;
    };

/** A function returned something whose meaning cannot be known. This is a mistake in the test, not a finding. */
export class ReturnValueError extends TypeError {}

/** What the language and Node throw at a mistake in a program. */
const PROGRAMMING_ERRORS = [
  'TypeError',
  'ReferenceError',
  'RangeError',
  'SyntaxError',
  'URIError',
  'EvalError',
  'AssertionError',
];

const SUPPORTED = "trellis-kit, neverthrow, true-myth and oxide.ts, and Effect's Result, Either and Exit";

/**
 * Interprets an awaited return value. `source` names the function in the error for a value that cannot be interpreted.
 *
 * An exception that was caught into a failure, as by `Result.try`, is a crash unless `expectedErrors` lists it.
 * If there is no such list, only a programming error such as a TypeError is a crash.
 */
export function interpretReturn(
  returned: unknown,
  source: string,
  expectedErrors?: readonly ErrorClass[],
): Completion {
  const result = toResult(returned);
  if (result?.isSuccess) {
    const { value } = result;
    // `Result.try` around code that returns its failures would otherwise turn each of them into a success.
    const isNested =
      toResult(value) !== undefined || isLazyEffect(value) || (isResponse(value) && value.status >= 500);
    return isNested ? interpretReturn(value, source, expectedErrors) : { kind: 'success', value };
  }
  if (result) return interpretFailure(result.error, expectedErrors);
  const status = statusOfResponse(returned);
  if (status === undefined) assertPlainValue(returned, source);
  if (status === undefined || status < 400) return { kind: 'success', value: returned };
  if (status < 500) return { kind: 'rejection', error: returned };
  return { kind: 'crash', error: returned, description: `returned ${describeResponse(returned)}` };
}

/** An exception is a rejection if `expectedErrors` lists its class, and a crash otherwise. */
export function interpretThrow(thrown: unknown, expectedErrors?: readonly ErrorClass[]): Completion {
  return isExpected(thrown, expectedErrors)
    ? { kind: 'rejection', error: thrown }
    : { kind: 'crash', error: thrown, description: `threw ${show(thrown)}` };
}

function interpretFailure(error: unknown, expectedErrors: readonly ErrorClass[] | undefined): Completion {
  const problems = isError(error) && error.kind === 'combined' ? (error as CombinedError).problems : [error];
  for (const problem of problems) {
    const caught = caughtIn(problem);
    const thrown = caught ? caught.thrown : problem;
    if (isExpected(thrown, expectedErrors)) continue;
    if (
      isProgrammingError(thrown) ||
      (caught && (expectedErrors !== undefined || isDefect(problem as object)))
    )
      return {
        kind: 'crash',
        error: thrown,
        description: `failed, as something in it threw ${show(thrown)}`,
      };
    // `unwrap` throws an exception whose cause is the failure's error.
    const unwrapped = caught && isException(thrown) && isError(thrown.cause) ? thrown.cause : undefined;
    const inner = unwrapped && interpretFailure(unwrapped, undefined);
    if (inner?.kind === 'crash') return inner;
  }
  return { kind: 'rejection', error };
}

/** Whatever was thrown, if this is the error in which `Result.try` or `Effect.try` put it. */
function caughtIn(error: unknown): { readonly thrown: unknown } | undefined {
  if (!isError(error)) return caughtByEffect(error);
  if (error.kind !== 'unexpected' || !('cause' in error)) return undefined;
  // One of our own errors as the cause was put there on purpose, and was not thrown.
  return isError(error.cause) && !isDefect(error) ? undefined : { thrown: error.cause };
}

/** An app that throws plain Errors on purpose lists `Error`, which must not excuse every TypeError too. */
function isExpected(thrown: unknown, expectedErrors: readonly ErrorClass[] = []): boolean {
  return expectedErrors.some(
    (errorClass) =>
      isInstanceOf(thrown, errorClass) && !(errorClass.name === 'Error' && isProgrammingError(thrown)),
  );
}

/** By the name of its own class, so that one from another realm counts and a user's subclass does not. */
function isProgrammingError(thrown: unknown): boolean {
  return isException(thrown) && PROGRAMMING_ERRORS.includes(thrown.constructor.name);
}

/** An HTTP response on one line, such as `HTTP 409 "The seat is taken."`. Anything else returns undefined. */
export function describeResponse(value: unknown): string | undefined {
  const status = statusOfResponse(value);
  if (status === undefined) return undefined;
  const { body, data, text, payload } = value as Record<string, unknown>;
  const { detail, message } = Object(body ?? data) as Record<string, unknown>;
  const summary = [detail, message, text, payload, data].find((each) => typeof each === 'string' && each);
  return typeof summary === 'string' ? `HTTP ${status} ${show(summary.slice(0, 200))}` : `HTTP ${status}`;
}

/**
 * For a function that may return a Result or any data. Converts a Result, returns undefined for data, and throws a
 * ReturnValueError for a lazy Effect or an unknown library's Result.
 */
export function readResult(returned: unknown, source: string): AnyResult | undefined {
  const result = toResult(returned);
  const problem = result ? undefined : whyNotPlainValue(returned);
  if (problem) throw new ReturnValueError(`${source} returned ${problem}`);
  return result;
}

/** Converts any supported library's Result to ours, and throws for anything else. */
export function requireResult(value: unknown): AnyResult {
  const result = toResult(value);
  if (result) return result;
  if (isThenable(value)) throw new TypeError('Result.from cannot convert a promise. Await it first.');
  throw new TypeError(
    isLazyEffect(value)
      ? `Result.from cannot convert an Effect that has not been run. ${RUN_THE_EFFECT}`
      : `Result.from cannot convert ${show(value)}. It converts the Results of ${SUPPORTED}.`,
  );
}

export const RUN_THE_EFFECT = 'Run it with Effect.runPromiseExit or Effect.runSyncExit, and use the Exit.';

/** Throws a ReturnValueError if counting a value that is not a Result as a success could hide a failure. */
function assertPlainValue(value: unknown, source: string): void {
  const problem = whyNotPlainValue(value) ?? whyFailureLike(value);
  if (problem) throw new ReturnValueError(`${source} returned ${problem}`);
}

/**
 * Explains why a value that is not a recognised Result is no ordinary value either: it is a lazy Effect, or an
 * unknown library's Result. The message follows "X returned". Plain data always passes.
 */
export function whyNotPlainValue(value: unknown): string | undefined {
  if (isLazyEffect(value)) return `an Effect that has not been run. ${RUN_THE_EFFECT}`;
  return hasResultMethods(value) ? unknownResult(value) : undefined;
}

/** Like `whyNotPlainValue`, for data that reads as a failure: an error, or an object such as `{ ok: false, error }`. */
export function whyFailureLike(value: unknown): string | undefined {
  if (isError(value) || isException(value))
    return `the error ${show(value)} as a value. Wrap it in Result.failure, or throw it and list its class in expectedErrors.`;
  return isFailureLike(value) ? unknownResult(value) : undefined;
}

/** True for an error, an object such as `{ ok: false, error }`, or an instance with `isSuccess()` and `isFailure()`. */
export function isFailureLike(value: unknown): boolean {
  return (
    isError(value) ||
    isException(value) ||
    isFailureRecord(value) ||
    (hasFlagMethods(value) && !isPlainObject(value))
  );
}

/** True for a value that `toResult` does not recognise and that may hide a failure. It builds no message. */
export function isAmbiguous(value: unknown): boolean {
  if (Array.isArray(value)) return false;
  return isLazyEffect(value) || hasResultMethods(value) || isFailureLike(value);
}

function unknownResult(value: unknown): string {
  return `${show(value)}, which looks like a Result but is not a recognised one. Convert it with Result.success or Result.failure. The recognised Results are those of ${SUPPORTED}.`;
}

export function isLazyEffect(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || !isEffect(value)) return false;
  // Effect's errors and, in version 3, its Options are Effects too, but they are finished values.
  return !isException(value) && !['Some', 'None'].includes(String((value as { _tag?: unknown })._tag));
}

const FLAG_PAIRS = [
  ['isOk', 'isErr'],
  ['isOk', 'isError'],
  ['isOk', 'isFail'],
  ['isSuccess', 'isFailure'],
  ['isSuccess', 'isError'],
  ['isRight', 'isLeft'],
  ['ok', 'err'],
];
const RESULT_METHODS = ['map', 'match', 'fold', 'unwrap', 'getValue', 'value', 'error', 'val'];

function flagsOf(value: unknown): readonly string[] | undefined {
  // An entity or a value object may well have a status that is called isSuccess.
  if (typeof value !== 'object' || value === null || brandOf(value)) return undefined;
  // Reading members by name is far quicker than the search, and `sli.measure` comes here for every object.
  const { isOk, isSuccess, isRight, ok } = value as Record<string, unknown>;
  if (isOk === undefined && isSuccess === undefined && isRight === undefined && ok === undefined)
    return undefined;
  return FLAG_PAIRS.find((pair) => pair.every((flag) => flag in value));
}

function hasFlagMethods(value: unknown): boolean {
  return (
    flagsOf(value)?.every((flag) => typeof (value as Record<string, unknown>)[flag] === 'function') ?? false
  );
}

/** A domain object may have `isSuccess()` and `isFailure()` too. A Result also has a way to reach its content. */
function hasResultMethods(value: unknown): boolean {
  const flags = flagsOf(value);
  if (!flags) return false;
  const hasContent = RESULT_METHODS.some((name) => name in (value as object));
  if (isPlainObject(value)) return hasFlagMethods(value);
  return hasContent || (flags[0] === 'isOk' && hasFlagMethods(value));
}

const ERROR_KEYS = ['error', 'errors', 'err', 'issues', 'reason', 'cause', 'failure', 'message', 'code'];

function isFailureTag(tag: unknown): boolean {
  return typeof tag === 'string' && /^(err|error|failure|left)$/i.test(tag);
}

function isFailureRecord(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || brandOf(value)) return false;
  const members = value as Record<string, unknown>;
  const {
    ok,
    isOk,
    success,
    isSuccess,
    isErr,
    isError: hasError,
    isFailure,
    _tag,
    tag,
    kind,
    type,
    variant,
  } = members;
  const saysFailure =
    [ok, isOk, success, isSuccess].includes(false) ||
    [isErr, hasError, isFailure].includes(true) ||
    [_tag, tag, kind, type, variant].some(isFailureTag);
  if (!saysFailure) return false;
  const keys = Object.keys(members);
  return keys.length === 1 || [...ERROR_KEYS, 'val', 'value'].some((key) => key in members);
}
