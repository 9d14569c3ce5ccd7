import type { Actor } from '../authorization/actor.ts';
import type { Store } from '../persistence/store.ts';
import type { AsyncResult, AwaitableResult } from '../result/async-result.ts';
import type { BaseError } from '../result/base-error.ts';
import type { Maybe } from '../result/maybe.ts';
import type { ErrorOf } from '../result/operator-types.ts';
import { show } from '../runtime/show.ts';
import type { Message, MessageContext } from './message-types.ts';

/** What a behaviour knows of the message in hand. The actor is None only under `allowAnonymous`. */
export interface BehaviourContext extends MessageContext<Maybe<Actor>> {
  readonly message: Message;
  /** Parsed already. */
  readonly input: unknown;
}

/** An error from further in. Passing it on adds nothing to the errors that `send` infers. */
export interface InnerError extends BaseError {
  readonly '~inner': true;
}

/**
 * A step of your own around the loader, the rules and the handler, which `next` runs. A throw further in
 * rejects `next`. `E` is the errors that the behaviour adds.
 */
export type Behaviour<E = never> = (
  context: BehaviourContext,
  next: () => AsyncResult<unknown, InnerError>,
) => AwaitableResult<unknown, InnerError | E>;

export type AddedError<B extends Behaviour<unknown>> = Exclude<ErrorOf<ReturnType<B>>, InnerError>;

/** Runs each command in a transaction, which commits only if the command succeeds. Queries run outside one. */
export function transactional(store: Pick<Store, 'transaction'>): Behaviour {
  if (typeof (store as Partial<Store> | undefined)?.transaction !== 'function') {
    throw new TypeError(`transactional needs a store, not ${show(store)}.`);
  }
  return ({ message, signal }, next) =>
    message.kind === 'command' ? store.transaction(next, { signal }) : next();
}
