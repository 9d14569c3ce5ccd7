import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The frames of the async hook and of Node's timers come before the caller's. */
const STACK_DEPTH = 16;
/**
 * A promise's executor, the `sleep` function around it, and its caller. Fewer would not do, since the same `sleep`
 * may serve both a timeout and background work.
 */
const FRAMES_IN_KEY = 3;
const TIMER_FRAME = /node:(internal\/)?timers|<anonymous>\)/;

/** The members of a Node timer that say whether and when it will fire. */
export interface NodeTimer {
  readonly _destroyed?: boolean;
  readonly _idleTimeout?: number;
  readonly _repeat?: unknown;
  hasRef(): boolean;
}

/** The code that set a timer. */
export interface TimerOrigin {
  /** The same in every run. */
  readonly key: string;
  readonly owner: 'app' | 'library' | 'node';
  readonly location: string;
}

/** A timeout, an interval or an immediate that a use case has set. */
export class RealTimer {
  readonly delay: number;
  readonly #timer: NodeTimer;
  readonly #creation: Error | undefined;
  #origin: TimerOrigin | undefined;

  /** Call it while the timer is being created. */
  constructor(timer: NodeTimer) {
    this.#timer = timer;
    this.delay = timer._idleTimeout ?? 0;
    if (!this.delay) return;
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = STACK_DEPTH;
    this.#creation = new Error();
    Error.stackTraceLimit = limit;
  }

  get isPending(): boolean {
    return this.#timer._destroyed === false;
  }

  get repeats(): boolean {
    return !!this.#timer._repeat;
  }

  get hasRef(): boolean {
    return this.#timer.hasRef();
  }

  /** Formatting a stack is slow, so this is read only for a timer that outlives its use case. */
  get origin(): TimerOrigin {
    return (this.#origin ??= originOf(this.#creation?.stack ?? ''));
  }
}

function originOf(stack: string): TimerOrigin {
  const frames = stack.split('\n');
  const timers = frames.findIndex((frame) => frame.includes('node:internal/timers'));
  const callers = frames.slice(timers + 1).filter((frame) => !TIMER_FRAME.test(frame));
  const [, place = 'node:', line] =
    /^\s*at (?:async )?(?:[^(]*\()?(.+):(\d+):\d+\)?$/.exec(callers[0] ?? '') ?? [];
  const file = place.startsWith('file:') ? fileURLToPath(place) : place;
  return {
    key: callers.slice(0, FRAMES_IN_KEY).join(),
    owner: file.startsWith('node:') ? 'node' : /[/\\]node_modules[/\\]/.test(file) ? 'library' : 'app',
    location: `${relative(process.cwd(), file).replaceAll('\\', '/')}:${line}`,
  };
}
