import { show } from '../src/runtime/show.ts';
import { defineMatcher, type Matcher } from './define-matcher.ts';
import { aMaybe } from './subjects.ts';

export const toBeNone: Matcher = defineMatcher({
  name: 'toBeNone',
  subject: aMaybe,
  maxArguments: 0,
  judge: (maybe) => ({
    pass: maybe.isNone,
    explain: () => ({ claim: 'to be None', received: show(maybe) }),
  }),
});
