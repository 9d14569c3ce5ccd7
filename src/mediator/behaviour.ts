import type { Actor } from '../authorization/actor.ts';
import type { Store } from '../persistence/store.ts';
import type { AsyncResult, AwaitableResult } from '../result/async-result.ts';
import type { Maybe } from '../result/maybe.ts';
import { show } from '../runtime/show.ts';
import type { Message, MessageContext } from './message-types.ts';

/** What a behaviour knows of the message in hand. The actor is None only under `allowAnonymous`. */
export interface BehaviourContext extends MessageContext<Maybe<Actor>> {
  readonly message: Message;
  /** Parsed already. */
  readonly input: unknown;
}

/**
 * A step of your own around the loader, the rules and the handler, which `next` runs. A throw further in
 * rejects `next`. `E` is the errors that the behaviour adds.
 */
export type Behaviour<E = never> = <T, F>(
  context: BehaviourContext,
  next: () => AsyncResult<T, F>,
) => AwaitableResult<T, F | E>;

/** Runs each command in a transaction, which commits only if the command succeeds. Queries run outside one. */
export function transactional(store: Pick<Store, 'transaction'>): Behaviour {
  if (typeof (store as Partial<Store> | undefined)?.transaction !== 'function') {
    throw new TypeError(`transactional needs a store, not ${show(store)}.`);
  }
  return ({ message, signal }, next) =>
    message.kind === 'command' ? store.transaction(next, { signal }) : next();
}
