/** Where the kit gets the time and waits. A test passes a `FakeClock`. */
export interface Clock {
  now(): Date;
  /** Resolves after `milliseconds`, or rejects with the signal's reason. */
  sleep(milliseconds: number, options?: Abortable): Promise<void>;
}

/** The last argument of a call that can be cancelled. */
export interface Abortable {
  readonly signal?: AbortSignal | undefined;
}

// A timer set for longer than this fires at once.
const LONGEST_TIMER = 2 ** 31 - 1;

/** The real time. */
export const systemClock: Clock = {
  now: () => new Date(),
  async sleep(milliseconds, { signal } = {}) {
    let left = milliseconds;
    do {
      signal?.throwIfAborted();
      await timerOrAbort(Math.min(left, LONGEST_TIMER), signal);
      left -= LONGEST_TIMER;
    } while (left > 0);
    signal?.throwIfAborted();
  },
};

function timerOrAbort(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, milliseconds);
    signal?.addEventListener('abort', wake);
  });
}
