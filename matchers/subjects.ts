import { isAggregate } from '../src/domain/aggregate.ts';
import { isAsyncResult } from '../src/result/async-chain.ts';
import { isError } from '../src/result/base-error.ts';
import type { Maybe } from '../src/result/maybe.ts';
import { isResult, isThenable } from '../src/result/outcome.ts';
import { isMaybe } from '../src/result/presence.ts';
import type { AnyResult } from '../src/result/result.ts';
import { show } from '../src/runtime/show.ts';

/** What a matcher can be asked about. */
export interface Subject<S> {
  /** How a failure calls it: `the Result`. */
  readonly noun: string;
  /** How a refusal calls it: `a Result`. */
  readonly needs: string;
  readonly accepts: (received: unknown) => received is S;
}

export const aResult: Subject<AnyResult> = { noun: 'the Result', needs: 'a Result', accepts: isResult };

export const aMaybe: Subject<Maybe<unknown>> = { noun: 'the Maybe', needs: 'a Maybe', accepts: isMaybe };

/** Why `received` is refused, to follow the name of a matcher or an `expect…` function. */
export function wrongSubject({ needs }: Subject<unknown>, received: unknown): string {
  if (isThenable(received)) {
    return `needs ${needs}, but got ${isAsyncResult(received) ? 'an AsyncResult' : 'a promise'}: await it.`;
  }
  return `needs ${needs}, but got ${show(received)}.${adviceFor(received)}`;
}

function adviceFor(received: unknown): string {
  if (typeof received === 'function') return ' Call it, and pass what it gives.';
  if (isResult(received)) {
    return ` To get at its content, use ${received.isSuccess ? 'expectSuccess' : 'expectFailure'}.`;
  }
  if (isMaybe(received)) return ' For a Maybe there are toBeSome, toBeNone and expectSome.';
  if (isError(received)) return ' This is a bare error, with no Result.failure around it.';
  if (isAggregate(received)) return ' For the events of an aggregate, use toHaveRaised.';
  return '';
}
