import { show } from '../src/runtime/show.ts';
import { defineMatcher, type Matcher } from './define-matcher.ts';
import { anError, errorOf, memberDoubt, nameDoubt } from './error-subject.ts';
import { showExpected } from './failure-text.ts';
import { demandTextPattern } from './text-pattern.ts';

export const toHaveErrorCode: Matcher = defineMatcher({
  name: 'toHaveErrorCode',
  subject: anError,
  maxArguments: 1,
  judge(subject, [expected], { matches }) {
    demandTextPattern(expected, 'the code');
    const error = errorOf(subject);
    return {
      pass: error !== undefined && matches(error.code, expected),
      explain: () => ({ claim: `to have the code ${showExpected(expected)}`, received: show(subject) }),
      doubt: () =>
        nameDoubt('code', expected, error) ?? memberDoubt(error, ({ code }) => matches(code, expected)),
      diff: error && { actual: error.code, expected },
    };
  },
});
