import type { Aggregate, DomainEvent } from '../domain/aggregate.ts';
import { readResult } from '../result/return-value.ts';
import { ContextVariable } from '../runtime/context-variable.ts';
import type { Logger } from '../runtime/logger.ts';
import type { ClassOf } from './model-types.ts';
import type { EventOrigin, Subscriber } from './store.ts';

/** An event on its way to the subscribers. */
export interface Publication {
  readonly event: DomainEvent;
  readonly origin: EventOrigin;
  /** The same string for all events of one aggregate. */
  readonly stream: string;
}

interface Subscription {
  readonly type: ClassOf<Aggregate> | undefined;
  readonly subscriber: Subscriber;
}

/** The events of one commit, while they are being delivered to subscribers. */
interface Delivery {
  readonly done: Promise<void>;
  /** The deliveries of what the subscribers saved. */
  readonly followUps: Promise<void>[];
  isOver: boolean;
}

/** Wraps the subscriber at this position among those of its store. */
export type SubscriberWatcher = (subscriber: Subscriber, position: number) => Subscriber;

/** A store only logs a subscriber's failure, so a check sets this to see it. */
export const subscriberWatcher = new ContextVariable<SubscriberWatcher>();

/** Hands events to subscribers, in the order of their commit and of their aggregate. Other commits do not wait. */
export class EventPublisher {
  readonly #logger: Logger;
  readonly #subscriptions = new Set<Subscription>();
  readonly #lastOfStream = new Map<string, Promise<void>>();
  readonly #delivering = new ContextVariable<Delivery>();

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  subscribe(type: ClassOf<Aggregate> | undefined, subscriber: Subscriber): () => void {
    const subscription = { type, subscriber };
    this.#subscriptions.add(subscription);
    return () => void this.#subscriptions.delete(subscription);
  }

  /**
   * Resolves once the subscribers have received these events, and those of anything that they saved. A subscriber's
   * own save does not wait, because its events come after the ones that it is handling.
   */
  async publish(publications: readonly Publication[]): Promise<void> {
    const current = this.#delivering.get();
    const outer = current?.isOver ? undefined : current;
    const streams = [...new Set(publications.map(({ stream }) => stream))];
    const earlier = [outer?.done, ...streams.map((stream) => this.#lastOfStream.get(stream))].filter(
      (each) => !!each,
    );
    const done = Promise.all(earlier).then(async () => {
      await this.#delivering.run(delivery, () => this.#deliver(publications));
      delivery.isOver = true;
      for (const stream of streams)
        if (this.#lastOfStream.get(stream) === done) this.#lastOfStream.delete(stream);
    });
    const delivery: Delivery = { done, followUps: outer?.followUps ?? [], isOver: false };
    for (const stream of streams) this.#lastOfStream.set(stream, done);
    delivery.followUps.push(done);
    if (!outer) for (const followUp of delivery.followUps) await followUp;
  }

  async #deliver(publications: readonly Publication[]): Promise<void> {
    const watch = subscriberWatcher.get();
    for (const { event, origin } of publications) {
      for (const [position, { type, subscriber }] of [...this.#subscriptions].entries()) {
        if (type && type !== origin.type) continue;
        const receive = watch?.(subscriber, position) ?? subscriber;
        try {
          const outcome = readResult(await receive(event, origin), 'A subscriber');
          if (outcome?.isFailure) this.#report(outcome.error, event, origin);
        } catch (thrown) {
          this.#report(thrown, event, origin);
        }
      }
    }
  }

  #report(err: unknown, event: DomainEvent, { type }: EventOrigin): void {
    try {
      this.#logger.error(
        { err, event: event.type, aggregate: type.name },
        'A subscriber failed. The change stays saved.',
      );
    } catch {
      // The change is committed, so a broken logger must not make it look failed.
    }
  }
}
