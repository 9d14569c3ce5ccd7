import { toResult } from '../src/result/foreign-result.ts';
import { isResult, isThenable } from '../src/result/result-classes.ts';
import { isMaybe } from '../src/result/maybe-classes.ts';
import { brandOf } from '../src/runtime/brand.ts';
import { isRegExp } from '../src/runtime/built-ins.ts';
import { hasPrivateFields } from '../src/runtime/private-fields.ts';
import { deepJsonOf } from '../src/runtime/json.ts';
import { show } from '../src/runtime/show.ts';
import { isValueObject } from '../src/values/bases/value-class.ts';
import { withTesters } from './apply-testers.ts';
import { isAsymmetric } from './asymmetric.ts';
import { compareBuiltIns } from './compare-built-ins.ts';
import { compareKinds, type EqualityTester, type RunnerEquality } from './equality-testers.ts';
import { showExpected } from './failure-message.ts';
import { UsageError } from './usage-error.ts';

/** The part of a matcher's `this` that compares values. */
export interface EqualityContext extends RunnerEquality {
  readonly customTesters?: EqualityTester[] | undefined;
  /** Bun has no `iterableEquality`, because its `equals` compares Maps and Sets itself. */
  readonly utils: object & { readonly iterableEquality?: EqualityTester };
}

export interface Comparer {
  /** `toEqual` with the kit's testers, registered or not. */
  readonly equals: (actual: unknown, expected: unknown) => boolean;
  /** Like `equals`, but a RegExp also matches any string that contains a match. */
  readonly matches: (actual: unknown, expected: unknown) => boolean;
  /** Returns a warning if two values differ only in that one side wraps the other's raw value. */
  readonly wrappingWarning: (actual: unknown, expected: unknown) => string | undefined;
}

export function comparerFor(context: EqualityContext): Comparer {
  const compareIterables: EqualityTester = function (left, right, all) {
    const isEqual = context.utils.iterableEquality?.call(this, left, right, all);
    // Another library's Result is iterable only for `yield*`, and Jest compares an iterable's fields without testers.
    return isEqual && toResult(left) ? undefined : isEqual;
  };
  const testers = [compareKinds, ...(context.customTesters ?? []), compareBuiltIns, compareIterables];

  const runner = withTesters(context);

  function equals(actual: unknown, expected: unknown): boolean {
    let hidden: object | undefined;
    // Runs last, so it sees only the values that no other tester handled.
    const watch: EqualityTester = (left, right) => {
      if (left !== right) hidden ??= [left, right].find(hidesState);
      return undefined;
    };
    const isEqual = runner.equals(actual, expected, [...testers, watch]);
    if (!isEqual || !hidden) return isEqual;
    throw new UsageError(
      isThenable(hidden)
        ? 'cannot compare what a promise will hold: await it.'
        : `cannot tell whether two of ${hidden.constructor.name} are equal, as the class has #private members. Compare what it shows, or add an equality tester for it.`,
    );
  }

  function wrappingWarning(actual: unknown, expected: unknown): string | undefined {
    let warning: string | undefined;
    const unwrap: EqualityTester = (left, right, all) => {
      if (brandOf(left) === brandOf(right)) return undefined;
      const isAlike =
        rawFormsOf(left).some((raw) => context.equals(raw, right, all)) ||
        rawFormsOf(right).some((raw) => context.equals(left, raw, all));
      if (!isAlike) return undefined;
      warning = `${show(left)} never equals ${showExpected(right)}: the content is the same, but the type is not.`;
      return true;
    };
    return context.equals(actual, expected, [unwrap, ...testers]) ? warning : undefined;
  }

  return {
    equals,
    wrappingWarning,
    matches: (actual, expected) =>
      // Unlike `test`, `search` keeps no state in a RegExp with the g flag.
      isRegExp(expected) && typeof actual === 'string'
        ? actual.search(expected) >= 0
        : equals(actual, expected),
  };
}

function hidesState(value: unknown): value is object {
  if (typeof value !== 'object' || value === null || value instanceof URL || isAsymmetric(value))
    return false;
  if (isThenable(value)) return true;
  const brand = brandOf(value);
  return (!brand || brand === 'entity') && hasPrivateFields(Object.getPrototypeOf(value) as object | null);
}

/** What a test might write by mistake in place of `value`. */
function rawFormsOf(value: unknown): unknown[] {
  if (isValueObject(value)) return [deepJsonOf(value), value.toString(), { ...value }];
  if (isMaybe(value)) return value.isSome ? [value.value] : [undefined, null];
  return isResult(value) && value.isSuccess ? [value.value] : [];
}
