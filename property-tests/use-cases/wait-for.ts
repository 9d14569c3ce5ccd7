import type { FakeClock } from '../../fakes/fake-clock.ts';
import { nextTurn } from '../../fakes/next-turn.ts';
import { Violation } from '../run-check.ts';

// Taken now, since a test may fake the timers.
const { setTimeout, performance } = globalThis;
const now = performance.now.bind(performance);

const PATIENCE = 2000;
const QUICK_TURNS = 20;
const MOST_SLEEPS = 1000;

/** Lets the use cases run until `isReady`. The clock moves on to the next sleeper whenever they have gone quiet. */
export async function waitFor(isReady: () => boolean, clock: FakeClock, stuck: () => string): Promise<void> {
  const end = now() + PATIENCE;
  for (let turns = 0, sleeps = 0; ; turns++) {
    await nextTurn();
    if (isReady()) return;
    const [sleep] = clock.pendingSleeps;
    if (sleep !== undefined && sleep < Infinity && sleeps++ < MOST_SLEEPS) await clock.advance(sleep);
    else if (now() > end)
      throw new Violation(
        `${stuck()} did not end in ${PATIENCE} ms. It may wait for a lock of its own, or for real time.`,
      );
    else if (turns > QUICK_TURNS) await new Promise((resolve) => setTimeout(resolve, 1));
  }
}
