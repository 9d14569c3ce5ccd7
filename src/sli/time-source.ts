import { performance } from 'node:perf_hooks';
import { systemClock, type Clock } from '../runtime/clock.ts';
import { show } from '../runtime/show.ts';

/** Milliseconds since some fixed moment. Only differences mean anything. */
export type TimeSource = () => number;

const monotonic: TimeSource = () => performance.now();

/** An injected clock's time, or else a time that no change of the system's date can move. */
export function timeSourceOf(clock: Clock | undefined): TimeSource {
  if (clock === undefined || clock === systemClock) return monotonic;
  if (typeof (clock as Partial<Clock> | null)?.now !== 'function') {
    throw new TypeError(`clock must be a Clock, such as new FakeClock(), not ${show(clock)}.`);
  }
  return () => clock.now().getTime();
}

/** Never negative: a clock can be set back, and the SDK would drop the measurement. */
export function elapsedSince(start: number, now: TimeSource): number {
  return Math.max(now() - start, 0);
}
