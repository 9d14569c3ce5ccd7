import * as fc from 'fast-check';
import { FakeClock } from '../../fakes/fake-clock.ts';
import { FakeLogger } from '../../fakes/fake-logger.ts';
import { FakeStore } from '../../fakes/store/fake-store.ts';
import {
  classOf,
  interceptRepository,
  interceptTransaction,
  type Interceptor,
} from '../../fakes/store/intercept.ts';
import { testStore, type TestStore } from '../../fakes/store/test-store.ts';
import type { Model } from '../../src/persistence/model-types.ts';
import type { Store } from '../../src/persistence/store.ts';
import type { Awaitable } from '../../src/result/async-result.ts';
import { freshInput } from '../fixtures/builders.ts';
import { toArbitrary, type Generated, type ValueSource } from '../to-arbitrary.ts';
import { blame } from '../verdict.ts';

/** What `arrange` builds one run on. All of it is new. */
export interface Stage<Input = undefined> {
  readonly store: TestStore;
  /** It moves on by itself when everything waits for it. */
  readonly clock: FakeClock;
  readonly logger: FakeLogger;
  readonly input: Input;
}

/** What `checkRaces` and `checkFaults` both take. */
export interface StageSpec<Source extends ValueSource | undefined, World> {
  readonly models: readonly Model[];
  /** A type or an arbitrary, of which `arrange` gets a value. */
  readonly input?: Source;
  /** Fills the store, and gives what the rest needs. It may be called more than once for one input. */
  readonly arrange: (
    stage: Stage<Source extends ValueSource ? Generated<Source> : undefined>,
  ) => Awaitable<World>;
}

export type AnyStageSpec = StageSpec<ValueSource, unknown>;

export function inputsOf({ input }: AnyStageSpec): fc.Arbitrary<unknown> {
  return input === undefined ? fc.constant(undefined) : toArbitrary(input);
}

export interface Staged extends Pick<Stage, 'clock' | 'logger'> {
  /** The store behind the interceptor. */
  readonly fake: FakeStore;
  readonly world: unknown;
}

/** Runs `arrange` on a store whose every call passes `around`. The events of the arrangement are forgotten. */
export async function setStage(
  { models, arrange }: AnyStageSpec,
  input: unknown,
  around: Interceptor,
): Promise<Staged> {
  const [clock, logger] = [new FakeClock(), new FakeLogger()];
  const fake = new FakeStore(models, { clock, logger });
  const watched: Store = {
    models: fake.models,
    repository: (model) => interceptRepository(fake.repository(model), classOf(model), around),
    transaction: (work, options) => interceptTransaction(fake, around, work, options) as never,
    subscribe: fake.subscribe.bind(fake),
  };
  const store = testStore(watched, { clock });
  const world = await blame('arrange', () => arrange({ store, clock, logger, input: freshInput(input) }));
  for (const each of [store, fake]) each.clearEvents();
  return { fake, clock, logger, world };
}
