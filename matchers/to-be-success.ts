import { show } from '../src/runtime/show.ts';
import { defineMatcher, type Matcher } from './define-matcher.ts';
import { showExpected } from './failure-text.ts';
import { aResult } from './subjects.ts';

export const toBeSuccess: Matcher = defineMatcher({
  name: 'toBeSuccess',
  subject: aResult,
  maxArguments: 1,
  judge(result, args, { equals, wrappingDoubt }) {
    const [expected] = args;
    const hasValue = args.length > 0;
    return {
      pass: result.isSuccess && (!hasValue || equals(result.value, expected)),
      explain: () => ({
        claim: hasValue ? `to be a success with ${showExpected(expected)}` : 'to be a success',
        received: show(result),
      }),
      doubt: () => (result.isSuccess ? wrappingDoubt(result.value, expected) : undefined),
      diff: result.isSuccess ? { actual: result.value, expected } : undefined,
    };
  },
});
