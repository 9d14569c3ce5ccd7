import { show } from '../src/runtime/show.ts';
import { defineMatcher, type Matcher } from './define-matcher.ts';
import { anError, errorOf, memberDoubt } from './error-subject.ts';
import { showExpected } from './failure-text.ts';
import { demandTextPattern, partOfTextDoubt } from './text-pattern.ts';

export const toHaveErrorDetail: Matcher = defineMatcher({
  name: 'toHaveErrorDetail',
  subject: anError,
  maxArguments: 1,
  judge(subject, [expected], { matches }) {
    demandTextPattern(expected, 'the detail');
    const error = errorOf(subject);
    return {
      pass: error !== undefined && matches(error.detail, expected),
      explain: () => ({ claim: `to have the detail ${showExpected(expected)}`, received: show(subject) }),
      doubt: () =>
        memberDoubt(error, ({ detail }) => matches(detail, expected)) ??
        partOfTextDoubt(expected, [error?.detail]),
      diff: error && { actual: error.detail, expected },
    };
  },
});
