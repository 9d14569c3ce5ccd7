import { isAggregate } from '../src/domain/aggregate.ts';
import { defineMatcher, type Matcher } from './define-matcher.ts';
import { judgeEvents } from './judge-events.ts';

export const toHaveRaised: Matcher = defineMatcher({
  name: 'toHaveRaised',
  subject: { noun: 'the aggregate', needs: 'an aggregate', accepts: isAggregate },
  maxArguments: 1,
  judge: ({ uncommittedEvents, version }, args, comparer) =>
    judgeEvents(uncommittedEvents, args, comparer, {
      matcher: 'toHaveRaised',
      verb: 'raised',
      whenEmpty:
        version > 0
          ? 'A save takes the events away. After one, ask the repository: toHavePublished.'
          : undefined,
    }),
});
