import { isError } from '../src/result/base-error.ts';
import { brandOf } from '../src/runtime/brand.ts';
import { isPlainObject } from '../src/runtime/plain-object.ts';
import { show } from '../src/runtime/show.ts';
import { isAsymmetric } from './asymmetric.ts';
import type { Comparer } from './comparer.ts';
import { defineMatcher, type Matcher, type Verdict } from './define-matcher.ts';
import { memberDoubt, nameDoubt } from './error-subject.ts';
import { showExpected } from './failure-text.ts';
import { Misuse } from './misuse.ts';
import { demandFields, fieldOf, fieldsDoubt, fieldsToDiff, hasFields, type Fields } from './partial.ts';
import { aResult } from './subjects.ts';
import { partOfTextDoubt } from './text-pattern.ts';

const OPTIONAL_FIELDS = ['instance', 'cause', 'metadata', 'retryAfter', 'fieldErrors', 'problems'];

/** One way to say which error is expected. */
interface ErrorPattern {
  readonly words: () => string;
  readonly fits: (error: unknown) => boolean;
  readonly doubt?: (error: unknown) => string | undefined;
  readonly diff?: (error: unknown) => Verdict['diff'];
}

export const toBeFailure: Matcher = defineMatcher({
  name: 'toBeFailure',
  subject: aResult,
  maxArguments: 1,
  judge(result, args, comparer) {
    const pattern: ErrorPattern = args.length
      ? patternOf(args[0], comparer)
      : { words: () => '', fits: () => true };
    const error = result.isFailure ? result.error : undefined;
    return {
      pass: result.isFailure && pattern.fits(error),
      explain: () => ({ claim: `to be a failure${pattern.words()}`, received: show(result) }),
      doubt: () => pattern.doubt?.(error) ?? memberDoubt(error, pattern.fits),
      diff: result.isFailure ? pattern.diff?.(error) : undefined,
    };
  },
});

function patternOf(expected: unknown, comparer: Comparer): ErrorPattern {
  if (typeof expected === 'string' && expected) return byKind(expected);
  if (isPlainObject(expected) && !isAsymmetric(expected)) return byFields(expected, comparer);
  if (!couldBeError(expected)) {
    throw new Misuse(
      `takes a kind such as 'notFound', an error, or some of an error's fields, not ${show(expected)}.`,
    );
  }
  return {
    words: () => ` with ${showExpected(expected)}`,
    fits: (error) => comparer.equals(error, expected),
    diff: (actual) => ({ actual, expected }),
  };
}

function couldBeError(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return isError(value) || !(brandOf(value) || Array.isArray(value) || value instanceof RegExp);
}

function byKind(kind: string): ErrorPattern {
  const kindOf = (error: unknown): unknown => (typeof error === 'string' ? error : fieldOf(error, 'kind'));
  return {
    words: () => ` of kind ${show(kind)}`,
    fits: (error) => kindOf(error) === kind,
    doubt(error) {
      if (error !== undefined && kindOf(error) === undefined) return 'This error has no kind.';
      if (fieldOf(error, 'detail') === kind) return `${show(kind)} is the detail. Use toHaveErrorDetail.`;
      return nameDoubt('kind', kind, error);
    },
    diff: (error) => ({ actual: kindOf(error), expected: kind }),
  };
}

function byFields(partial: Fields, comparer: Comparer): ErrorPattern {
  demandFields(partial);
  return {
    words: () => ` with ${showExpected(partial)}`,
    fits: (error) => hasFields(error, partial, comparer),
    doubt(error) {
      if (error === undefined) {
        return nameDoubt('kind', partial.kind, error) ?? nameDoubt('code', partial.code, error);
      }
      const isKnown = (key: string): boolean =>
        key in Object(error) || (isError(error) && OPTIONAL_FIELDS.includes(key));
      return fieldsDoubt(error, partial, comparer, isKnown, (key, field, value) => {
        if (key === 'kind' || key === 'code') return nameDoubt(key, value, error);
        return key === 'detail' ? partOfTextDoubt(value, [field]) : undefined;
      });
    },
    diff: (error) => ({ actual: fieldsToDiff(error, partial, comparer), expected: partial }),
  };
}
