import type { KindOf } from '../src/result/error-kinds.ts';
import type { Maybe } from '../src/result/maybe.ts';
import type { ErrorOf, ValueOf, WithKind } from '../src/result/operator-types.ts';
import type { AnyResult } from '../src/result/result.ts';
import { show } from '../src/runtime/show.ts';
import { formatFailure } from './failure-text.ts';
import { atCaller } from './misuse.ts';
import { fieldOf } from './partial.ts';
import { aMaybe, aResult, wrongSubject, type Subject } from './subjects.ts';

type Caller = (...args: never[]) => unknown;

/** The value of a success. For a failure it throws an error that shows it, under any test runner. */
export function expectSuccess<R extends AnyResult>(result: R): ValueOf<R> {
  demandSubject(aResult, result, expectSuccess);
  if (result.isSuccess) return result.value as ValueOf<R>;
  throw unmet(aResult, result, 'to be a success', expectSuccess);
}

/** The error of a failure, narrowed to `kind` if one is given. For anything else it throws, under any test runner. */
export function expectFailure<R extends AnyResult>(result: R): ErrorOf<R>;
export function expectFailure<R extends AnyResult, Kind extends KindOf<ErrorOf<R>>>(
  result: R,
  kind: Kind,
): WithKind<ErrorOf<R>, Kind>;
export function expectFailure(result: AnyResult, ...kinds: unknown[]): unknown {
  demandSubject(aResult, result, expectFailure);
  const [kind] = kinds;
  if (kinds.length > 0 && typeof kind !== 'string') {
    throw atCaller(
      new TypeError(`expectFailure takes a kind such as 'notFound', not ${show(kind)}.`),
      expectFailure,
    );
  }
  if (result.isFailure && (kind === undefined || fieldOf(result.error, 'kind') === kind)) return result.error;
  const claim = kind === undefined ? 'to be a failure' : `to be a failure of kind ${show(kind)}`;
  throw unmet(aResult, result, claim, expectFailure);
}

/** The value of a Some. For None it throws, under any test runner. */
export function expectSome<T>(maybe: Maybe<T>): T {
  demandSubject(aMaybe, maybe, expectSome);
  if (maybe.isSome) return maybe.value;
  throw unmet(aMaybe, maybe, 'to be Some', expectSome);
}

function demandSubject(subject: Subject<unknown>, received: unknown, caller: Caller): void {
  if (subject.accepts(received)) return;
  throw atCaller(new TypeError(`${caller.name} ${wrongSubject(subject, received)}`), caller);
}

function unmet({ noun }: Subject<unknown>, received: unknown, claim: string, caller: Caller): Error {
  // The message shows the error. What it cannot show is the stack of an exception behind it.
  const error = fieldOf(received, 'error');
  const cause = [error, fieldOf(error, 'cause')].find((each) => each instanceof Error);
  const message = formatFailure(noun, false, { claim, received: show(received) });
  return atCaller(new Error(message, cause && { cause }), caller);
}
