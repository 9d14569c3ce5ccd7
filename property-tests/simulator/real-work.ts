import { realNow } from './event-loop.ts';
import { IoRequests } from './io-requests.ts';
import { RealTimer, type NodeTimer } from './real-timer.ts';

// Between two effects, a use case may do real asynchronous work: hash a password, cross a loopback socket or wait
// for a timer. It may also be blocked on a mutex that another use case holds. Both look alike from outside, but
// the scheduler must wait for the first and must not wait for the second.

/** While its use case runs, a real timer that is longer than this is taken for a timeout that is not meant to fire. */
const LONGEST_AWAITED_TIMER = 100;
/** The limit once its use case has ended, and the limit for several such timers in a row. */
const LONGEST_BACKGROUND_TIMER = 1000;
const MOST_BACKGROUND_DELAY = 2000;
const FIRST_WAIT = 50;
const SHORTEST_WAIT = 5;
const GENEROUS_WAIT = 500;
const SAFETY_FACTOR = 4;

/** The real timers and I/O that one use case has started. */
export class RealWork {
  /** True if it has started I/O since its last effect. */
  hasStartedIo = false;
  /** When it last started I/O. */
  lastIo = 0;
  /** True if it has queued a tick, which may queue another, since this was last reset. */
  hasQueuedTick = false;
  /** False if it has used nothing but promises. */
  isUsed = false;
  /** A longer timer that the run waited for, and that an effect followed. */
  slowTimer: RealTimer | undefined;
  readonly requests = new IoRequests();
  #timers: RealTimer[] = [];
  /** The longer timers that the run waits for. */
  #awaited: RealTimer[] = [];
  #awaitedDelay = 0;
  #leftovers: RealTimer[] = [];
  readonly #latencies: Latencies;

  constructor(latencies: Latencies) {
    this.#latencies = latencies;
  }

  record(type: string, resource: object, id: number): void {
    this.isUsed = true;
    if (type === 'Timeout' || type === 'Immediate') this.#timers.push(new RealTimer(resource as NodeTimer));
    else if (type === 'TickObject' || type === 'Microtask') this.hasQueuedTick = true;
    else {
      [this.hasStartedIo, this.lastIo] = [true, realNow()];
      this.requests.record(type, resource, id);
    }
  }

  /** True if a short timer or an operation on the thread pool is about to call back. */
  isBusy(): boolean {
    return this.isUsed && (this.requests.isBusy || this.#pendingTimers().some(isShort));
  }

  hasAwaitedTimer(): boolean {
    return this.#awaited.some(({ isPending }) => isPending);
  }

  /**
   * A longer timer that outlives its use case is either background work or a timeout that nobody cancelled. Only
   * waiting tells them apart, so each is waited for once, and in later runs only if an effect followed it.
   * `which` is `known` while other use cases are paused, whose own timeouts must not run out for nothing.
   */
  awaitLeftoverTimers(which: 'known' | 'all'): void {
    const { timerStartsWork } = this.#latencies;
    if (!this.isUsed || (which === 'known' && !timerStartsWork.size)) return;
    const added = this.leftoverTimers().filter(
      (timer) =>
        !timer.repeats &&
        timer.delay <= Math.min(LONGEST_BACKGROUND_TIMER, MOST_BACKGROUND_DELAY - this.#awaitedDelay) &&
        !this.#awaited.includes(timer) &&
        (timerStartsWork.get(timer.origin.key) ?? which === 'all'),
    );
    this.#awaited.push(...added);
    this.#awaitedDelay += Math.max(0, ...added.map(({ delay }) => delay));
  }

  /** Call it when the use case reaches an effect, with true, and when all its work is over, with false. */
  learnFromFiredTimers(startsWork: boolean): void {
    if (!this.#awaited.length) return;
    const { timerStartsWork } = this.#latencies;
    for (const { isPending, origin } of this.#awaited)
      if (!isPending && !timerStartsWork.get(origin.key)) timerStartsWork.set(origin.key, startsWork);
    if (startsWork) this.slowTimer ??= this.#awaited.find(({ isPending }) => !isPending);
    this.#awaited = this.#awaited.filter(({ isPending }) => isPending);
  }

  /** The pending timers that may start work. Node's own, and a library's without a reference, are housekeeping. */
  leftoverTimers(): RealTimer[] {
    this.#leftovers = this.#pendingTimers().filter((timer) => {
      // A loop that outlasts the wait stays unfinished, although no effect followed its earlier timers.
      if (this.#leftovers.includes(timer)) return true;
      if (isShort(timer)) return false;
      const { owner, key } = timer.origin;
      const mayStartWork = owner === 'app' || (owner === 'library' && timer.hasRef);
      return mayStartWork && this.#latencies.timerStartsWork.get(key) !== false;
    });
    return this.#leftovers;
  }

  #pendingTimers(): RealTimer[] {
    return (this.#timers = this.#timers.filter(({ isPending }) => isPending));
  }
}

function isShort({ repeats, delay, hasRef }: RealTimer): boolean {
  return !repeats && delay <= LONGEST_AWAITED_TIMER && hasRef;
}

/**
 * What the runs of one check have shown about each place where a use case went silent: whether it came back
 * by itself, and how long that took. A place is named after the effect before it.
 */
export class Latencies {
  /** For each origin of a timer that was waited for after its use case had ended: whether an effect followed. */
  readonly timerStartsWork = new Map<string, boolean>();
  readonly #longest = new Map<string, number>();
  readonly #blocked = new Set<string>();

  /** False if the order of events never depended on real time, so that every run can be repeated exactly. */
  get hasRealWork(): boolean {
    return this.#longest.size > 0;
  }

  /** How many milliseconds to wait at `place` before the use case counts as blocked. */
  allowance(place: string): number {
    const longest = this.#longest.get(place);
    const wasBlocked = this.#blocked.has(place);
    if (longest === undefined) return wasBlocked ? 0 : FIRST_WAIT;
    return Math.max(longest * SAFETY_FACTOR, wasBlocked ? SHORTEST_WAIT : GENEROUS_WAIT);
  }

  resumedAfter(place: string, milliseconds: number): void {
    this.#longest.set(place, Math.max(milliseconds, this.#longest.get(place) ?? 0));
  }

  stayedBlocked(place: string): void {
    this.#blocked.add(place);
  }
}
