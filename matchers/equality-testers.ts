import { isResult } from '../src/result/result-classes.ts';
import { isMaybe } from '../src/result/maybe-classes.ts';
import { brandOf } from '../src/runtime/brand.ts';
import { isPlainObject } from '../src/runtime/plain-object.ts';
import { isValueObject } from '../src/values/bases/value-class.ts';
import { isAsymmetric } from './asymmetric.ts';
import { compareOnce } from './compare-once.ts';

/** A test runner's deep equality function. */
export interface RunnerEquality {
  equals(actual: unknown, expected: unknown, testers?: EqualityTester[]): boolean;
}

/**
 * A tester in the form that `expect.addEqualityTesters` accepts. Returning `undefined` defers to the runner.
 */
export type EqualityTester = (
  this: RunnerEquality,
  actual: unknown,
  expected: unknown,
  testers: EqualityTester[],
) => boolean | undefined;

/**
 * Testers for `expect.addEqualityTesters`. They distinguish different types that have the same content, which
 * `toEqual` alone does not.
 */
export const equalityTesters: EqualityTester[] = [
  function (actual, expected, testers) {
    // Bun calls a tester in the same way for toEqual and toMatchObject, so a plain object may be a pattern.
    if (isPlainObject(expected) && brandOf(actual) && isBunContext(this)) return undefined;
    return compareKinds.call(this, actual, expected, testers);
  },
];

export function compareKinds(
  this: RunnerEquality,
  actual: unknown,
  expected: unknown,
  testers: EqualityTester[],
): boolean | undefined {
  if (!brandOf(actual) && !brandOf(expected)) return undefined;
  if (isAsymmetric(actual) || isAsymmetric(expected)) return undefined;
  if (isPlainObject(expected) || isPlainObject(actual)) {
    if (!isWrapper(actual) && !isWrapper(expected)) return undefined;
    // Only the testers of toMatchObject let an empty object match, and there a plain object is a pattern.
    return isPlainObject(expected) && this.equals({ probe: true }, {}, testers) ? undefined : false;
  }
  if (kindOf(actual) !== kindOf(expected)) return false;
  // A Result is iterable, for `yield*`. Jest compares an iterable's fields without any tester, even that for Sets, and
  // runners compare its constructor, which differs between two installed copies. Bun has only the second problem.
  if (isResult(actual) && isResult(expected)) {
    if (isBunContext(this) && actual.constructor === expected.constructor) return undefined;
    return compareOnce(actual, expected, () => this.equals({ ...actual }, { ...expected }, testers));
  }
  // The runner compares the fields. An entity's `equals` would stop at the id.
  return undefined;
}

function isBunContext(context: RunnerEquality): boolean {
  return Object.prototype.toString.call(context) === '[object ExpectMatcherContext]';
}

/** True for a value whose type is part of its meaning, so that it never equals a plain object. */
function isWrapper(value: unknown): boolean {
  return isValueObject(value) || isResult(value) || isMaybe(value);
}

function kindOf(value: unknown): unknown {
  if (isValueObject(value)) return `value-object ${value['~type']}`;
  if (isResult(value)) return value.isSuccess ? 'success' : 'failure';
  if (isMaybe(value)) return value.isSome ? 'some' : 'none';
  const brand = brandOf(value);
  // An AsyncResult equals only itself, because its future value cannot be inspected.
  if (brand === 'async-result') return value;
  return brand === 'entity' ? (value as object).constructor : brand;
}
