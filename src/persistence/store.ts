import type { Aggregate, EventOf, IdOf } from '../domain/aggregate.ts';
import type { AsyncResult, AwaitableResult } from '../result/async-result.ts';
import type { ErrorOf, ValueOf } from '../result/operator-types.ts';
import type { Abortable } from '../runtime/clock.ts';
import type { Logger } from '../runtime/logger.ts';
import type { ClassOf, Model } from './model-types.ts';
import type { Repository } from './repository.ts';

/** Keeps aggregates. The fake, SQLite and PostgreSQL stand behind this one port and behave alike. */
export interface Store {
  readonly models: readonly Model[];
  /** The repository for one of the store's models, named by the model or by its class. */
  repository<A extends Aggregate>(model: Model<A> | ClassOf<A>): Repository<A>;
  /**
   * Commits if `work` gives a success, and rolls back on a failure or a throw. The store's repositories
   * join it through async context. Inside another transaction it is a savepoint.
   */
  transaction<R extends AwaitableResult>(
    work: () => R,
    options?: Abortable,
  ): AsyncResult<ValueOf<R>, ErrorOf<R>>;
  /** Calls `subscriber` with each event after its commit, until the returned function is called. */
  subscribe(subscriber: Subscriber): () => void;
  /** The same, for the events of one type of aggregate. */
  subscribe<A extends Aggregate>(model: Model<A> | ClassOf<A>, subscriber: Subscriber<A>): () => void;
}

/** Hears events. The save or transaction waits for it, and its throw or failure is logged and undoes nothing. */
export type Subscriber<A extends Aggregate = Aggregate> = (
  event: EventOf<A>,
  origin: EventOrigin<A>,
) => unknown;

/** The aggregate that raised an event. */
export interface EventOrigin<A extends Aggregate = Aggregate> {
  readonly type: ClassOf<A>;
  readonly id: IdOf<A>;
}

/** What every store takes. */
export interface StoreOptions {
  /** Where a subscriber's failure is reported. Default: `console`. */
  readonly logger?: Logger | undefined;
}
