import type { CurrentHandler } from '../../fakes/effects.ts';
import {
  classOf,
  interceptRepository,
  interceptTransaction,
  type Interceptor,
} from '../../fakes/store/intercept.ts';
import type { DomainEvent } from '../../src/domain/aggregate.ts';
import { subscriberWatcher } from '../../src/persistence/event-publisher.ts';
import type { ModelMapping } from '../../src/persistence/mapping.ts';
import { mappingsOf } from '../../src/persistence/model-set.ts';
import type { ModelStore } from '../../src/persistence/model-store.ts';
import type { Model } from '../../src/persistence/model-types.ts';
import { StoreEngine } from '../../src/persistence/store-engine.ts';
import type { Store, Subscriber } from '../../src/persistence/store.ts';
import type { Logger } from '../../src/runtime/logger.ts';
import { SimulatedStorage } from './simulated-storage.ts';
import type { Table } from './state/state.ts';
import { StoreEffect } from './store-effect.ts';
import type { Ending } from './task.ts';

/** One call of a subscriber. */
export interface Delivery {
  /** Identifies the same subscriber in every run. */
  readonly subscription: string;
  readonly event: DomainEvent;
  readonly ending: Ending;
}

/** The simulator's adapter for the fake store: each repository call and each commit is an effect. */
export class SimulatedStore {
  readonly store: ModelStore;
  /** The store only logs a subscriber's failure, so the checks read it here. */
  readonly deliveries: Delivery[] = [];
  readonly #engine: Store;
  readonly #storage: SimulatedStorage;
  readonly #currentHandler: CurrentHandler;
  #subscriptions = 0;

  constructor(models: readonly Model[], logger: Logger, currentHandler: CurrentHandler) {
    this.#currentHandler = currentHandler;
    const mappings = mappingsOf(models);
    this.#storage = new SimulatedStorage(mappings, currentHandler);
    const engine = (this.#engine = new StoreEngine(this.#storage, mappings, { logger }));
    this.store = {
      models: engine.models,
      repository: (model) => interceptRepository(engine.repository(model), classOf(model), this.#intercept),
      transaction: (work, options) =>
        interceptTransaction(engine, this.#intercept, work, options, (run) => {
          const killed = this.#currentHandler()?.killed;
          const running = run();
          // A crash just after the commit must let that commit reach the storage.
          const stop = (crash: unknown) =>
            this.#storage.nextFailure ? running : Promise.reject(crash as Error);
          return killed ? Promise.race([running, killed.catch(stop)]) : running;
        }) as never,
      subscribe: (...given: unknown[]) =>
        engine.subscribe(...(given.with(-1, this.#watchSubscriber(given.at(-1))) as [Subscriber])),
    };
  }

  /** The committed aggregates. Their versions are left out, since a retry changes those. */
  tables(): Table[] {
    return [...this.#storage.memory.contents()].map(([mapping, rows]) => ({
      name: (mapping as ModelMapping).name,
      key: ['id'],
      rows: rows.map(({ version: _, ...row }) => row),
    }));
  }

  /** Returns a list to which each event that is published from now on is added. */
  recordEvents(): readonly DomainEvent[] {
    const events: DomainEvent[] = [];
    this.#engine.subscribe((event) => void events.push(event));
    return events;
  }

  /** Runs `action`, and also records the deliveries of the app's own stores, such as one on a test database. */
  watchingOtherStores<T>(action: () => T): T {
    return subscriberWatcher.run((subscriber, position) => this.#watch(subscriber, `${position}`), action);
  }

  readonly #intercept: Interceptor = (call, proceed) => {
    const handler = this.#currentHandler();
    return handler ? handler.handle(new StoreEffect(call, proceed, this.#storage, handler)) : proceed();
  };

  #watchSubscriber(given: unknown): unknown {
    // The engine has the error for a class that was passed without a subscriber.
    if (typeof given !== 'function' || this.store.models.some(({ type }) => type === given)) return given;
    return this.#watch(given as Subscriber, `fake ${this.#subscriptions++}`);
  }

  #watch(subscriber: Subscriber, subscription: string): Subscriber {
    return async (event, origin) => {
      try {
        const returned = await subscriber(event, origin);
        this.deliveries.push({ subscription, event, ending: { returned } });
        return returned;
      } catch (thrown) {
        this.deliveries.push({ subscription, event, ending: { thrown } });
        throw thrown;
      }
    };
  }
}
