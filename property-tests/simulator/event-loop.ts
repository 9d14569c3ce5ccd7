import { performance } from 'node:perf_hooks';
import { nextTick } from 'node:process';
import { clearTimeout, setImmediate, setTimeout } from 'node:timers';

// Bound at import, so that the simulator keeps running when a test fakes the timers.

/** The real time in milliseconds. */
export const realNow: () => number = performance.now.bind(performance);

/** Jest also fakes `nextTick`. If it did so before this import, an immediate is the next best thing. */
const afterMicrotasks: (callback: () => void) => unknown = 'clock' in nextTick ? setImmediate : nextTick;

const RESOLVED = Promise.resolve();

/** Resolves once every promise that can settle without real I/O or a real timer has settled. */
export function drainMicrotasks(): Promise<void> {
  // Node runs a tick that was queued from a microtask only when the microtask queue is empty.
  return new Promise((resolve) => void RESOLVED.then(() => afterMicrotasks(resolve)));
}

/** Resolves after one full turn of the event loop, in which real I/O and timers can run. */
export function nextLoopTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Lets one waiter sleep until something happens. */
export class Wakeup {
  #wake: (() => void) | undefined;

  get isWaiting(): boolean {
    return this.#wake !== undefined;
  }

  /** Resolves at the next `notify`, or after `milliseconds`. */
  async wait(milliseconds = Infinity): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
      if (milliseconds < Infinity) timer = setTimeout(resolve, milliseconds);
    });
    clearTimeout(timer);
    this.#wake = undefined;
  }

  notify(): void {
    this.#wake?.();
  }
}
