import type { AsyncResult, AwaitableResult } from '../result/async-result.ts';
import type { AppError } from '../result/error-kinds.ts';
import type { Actor } from './actor.ts';

/** Says who is acting now. When nobody is signed in, the failure is `unauthorized`. */
export interface ActorProvider {
  getCurrentActor(): AsyncResult<Actor>;
}

/** A provider as you may write it, with a plain `async` method. The kit takes this wherever it takes a provider. */
export interface ActorProviderLike {
  getCurrentActor(): AwaitableResult<Actor, AppError>;
}
