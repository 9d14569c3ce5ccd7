import type { CurrentHandler } from '../../fakes/effects.ts';
import { StuckError } from '../runner/stuck-calls.ts';
import { Choices, earliestDue, type Choice, type Scheduler } from './choices.ts';
import { EffectLog } from './effect-log.ts';
import { drainMicrotasks, nextLoopTurn, realNow, Wakeup } from './event-loop.ts';
import { ProgressLimits } from './progress-limits.ts';
import type { Latencies } from './real-work.ts';
import { SimulatedClock } from './simulated-clock.ts';
import { currentTask, Task, type TaskHost, type TaskOptions } from './task.ts';
import type { CoverageGaps } from './coverage-gaps.ts';

const MOST_SETUP_SLEEPS = 10_000;
/** How long nothing may happen before a use case counts as stuck. */
const PATIENCE = 2000;
/** The limit for an effect whose adapter says that it is still running, such as a slow SQL statement. */
const LONGEST_EFFECT = 30_000;

export interface SimulationSettings {
  /** Shared by all the runs of a check. */
  readonly latencies: Latencies;
  readonly gaps: CoverageGaps;
  readonly isDetailed: boolean;
  /** True while an adapter does real work, outside any effect, that a use case may be waiting for. */
  readonly isConnecting: () => boolean;
}

/** One run: it starts tasks, lets their effects happen one at a time, and moves the clock. */
export class Simulation implements TaskHost {
  readonly log: EffectLog;
  readonly clock: SimulatedClock;
  readonly latencies: Latencies;
  readonly gaps: CoverageGaps;
  /** In the order in which they were started. */
  readonly useCases: Task[] = [];
  isRunning = true;
  /** True if a use case waited, and an effect of another let it go on: they share a promise or a mutex. */
  hasReleasedWaiter = false;
  /**
   * True for a check that simulates the fake store and the clock, and nothing else. Such checks are older than ports
   * and databases, and must not begin to fail or time out over what else their use cases do.
   */
  isStoreOnly = false;

  readonly #tasks: Task[] = [];
  readonly #setupTasks: Task[] = [];
  readonly #isConnecting: () => boolean;
  readonly #choices = new Choices();
  readonly #wakeup = new Wakeup();
  readonly #limits: ProgressLimits;
  #outsider: Task | undefined;
  #error: Error | undefined;
  /** The use case that runs alone, if any. */
  #soleUseCase: Task | undefined;
  /** True if the use cases and their work came to an end, as opposed to being cut off by a failure. */
  #isComplete = false;
  #lastStep = realNow();
  #lastActivity = this.#lastStep;

  constructor({ latencies, gaps, isDetailed, isConnecting }: SimulationSettings) {
    this.#isConnecting = isConnecting;
    this.latencies = latencies;
    this.gaps = gaps;
    this.log = new EffectLog(isDetailed);
    this.#limits = new ProgressLimits(this.log.entries);
    this.clock = new SimulatedClock(
      this.#tasks,
      () => (this.#outsider ??= this.#add({ name: 'background work', mode: 'setup' })),
    );
  }

  /** Calls that lost their async context, as behind a listening server, can be attributed only to a sole use case. */
  readonly currentHandler: CurrentHandler = () => {
    const caller = currentTask.get();
    const isKnown = caller?.isUseCase && (this.useCases.includes(caller) || !this.isRunning);
    return isKnown ? caller : this.#soleUseCase;
  };

  /** Runs one use case by itself, with the work that it does not await. */
  async runAlone(options: Omit<TaskOptions, 'mode'>, run: () => unknown): Promise<Task> {
    const task = (this.#soleUseCase = this.#add({ ...options, mode: 'free' }));
    try {
      task.start(run);
      await this.run();
      return task;
    } finally {
      this.#soleUseCase = undefined;
    }
  }

  start(options: TaskOptions, run: () => unknown): Task {
    const task = this.#add(options);
    task.start(run);
    return task;
  }

  /** Runs until every use case has ended, and so has the work that it did not await. */
  async run(scheduler: Scheduler = () => 0): Promise<void> {
    this.#isComplete = false;
    for (let setupSleeps = 0; ;) {
      await drainMicrotasks();
      if (this.#error || !this.useCases.every(this.#isQuiet)) await this.#settle();
      const choices = this.#choices.list(this.useCases);
      if (choices.length) {
        const chosen = choices[scheduler(choices)] as Choice;
        this.#choices.record(chosen, choices);
        const { due } = chosen.waiting;
        if (due !== undefined) await this.#moveClockTo(due);
        this.#lastStep = realNow();
        const blocked = this.useCases.filter(({ isBlocked, ending }) => isBlocked && !ending);
        chosen.waiting.resume();
        if (!blocked.length || this.hasReleasedWaiter) continue;
        // No real I/O or timer can finish meanwhile, so only this step can have released one.
        await drainMicrotasks();
        this.hasReleasedWaiter = blocked.some(({ isBlocked }) => !isBlocked);
      } else if (this.useCases.every(({ ending }) => ending)) {
        if (!this.#mayHaveBackgroundWork() || !(await this.#findBackgroundWork())) break;
      } else if (setupSleeps++ >= MOST_SETUP_SLEEPS || !this.#wakeSetupSleeper(Infinity))
        await this.#waitForActivity();
    }
    this.#isComplete = true;
  }

  /** Ends the run, and reports the work that is cut off. */
  stop(): void {
    this.isRunning = false;
    for (const { realWork } of this.#tasks) realWork.requests.clear();
    for (const task of this.#isComplete ? this.useCases : []) {
      if (task.crash) continue;
      const call = task.waiting.find(({ due }) => due === undefined);
      if (call) this.onLateCall(task, call.effect.describe());
      this.gaps.recordEndedUseCase(task);
    }
  }

  onLateCall(task: Task, call: string): void {
    // An interval is a heartbeat that nobody stopped. It has been reported, and whether it fires in time is chance.
    const hasInterval = task.realWork.leftoverTimers().some(({ repeats }) => repeats);
    if (this.#isComplete && !this.isStoreOnly && !hasInterval) this.gaps.recordLateCall(task.name, call);
  }

  /** Runs `arrange`, an invariant or the like. Its effects happen at once, and the clock moves when it sleeps. */
  async runSetup<T>(name: string, action: () => T): Promise<Awaited<T>> {
    const task = this.start({ name, mode: 'setup' }, action);
    for (let sleeps = 0; ;) {
      await drainMicrotasks();
      if (task.ending) break;
      if (earliestDue(this.#setupTasks) === Infinity) await this.#wakeup.wait();
      else if (await this.#waitFor(task)) continue;
      else if (sleeps++ < MOST_SETUP_SLEEPS) this.#wakeSetupSleeper(Infinity);
      else throw new StuckError(`${name} did not end, although the clock woke ${MOST_SETUP_SLEEPS} sleeps.`);
    }
    if ('thrown' in task.ending) throw task.ending.thrown;
    return task.ending.returned as Awaited<T>;
  }

  abort(error: Error): void {
    this.#error ??= error;
    this.isRunning = false;
    this.#wakeup.notify();
  }

  onActivity(task: Task): void {
    const now = realNow();
    // Activity that no step of the scheduler caused comes from real I/O or a real timer.
    if (this.#wakeup.isWaiting || !this.isRunning)
      this.latencies.resumedAfter(task.place, now - Math.max(task.lastActivity, this.#lastStep));
    task.lastActivity = this.#lastActivity = now;
    task.isBlocked = false;
    this.#wakeup.notify();
    const excess = this.isRunning && this.#limits.findExcess(now, () => this.#unfinished(task));
    if (excess) this.abort(new StuckError(excess));
  }

  #add(options: TaskOptions): Task {
    const task = new Task(this, options);
    this.#limits.restart(task.lastActivity);
    this.#tasks.push(task);
    (task.isUseCase ? this.useCases : this.#setupTasks).push(task);
    return task;
  }

  /** Waits until every use case has reached an effect, has ended, or waits for another use case. */
  async #settle(): Promise<void> {
    for (; ; await drainMicrotasks()) {
      if (this.#error) throw this.#error;
      const lastActivity = this.#lastActivity;
      let hasWaited = false;
      for (const task of this.useCases) hasWaited ||= !this.#isQuiet(task) && (await this.#waitFor(task));
      // One use case may have released a lock after another was found to wait for it.
      if (!hasWaited && lastActivity === this.#lastActivity) return;
    }
  }

  /** Waits a little if the task may be doing real work, and returns false if it is not. */
  async #waitFor(task: Task): Promise<boolean> {
    const { lastActivity, inProgress, realWork } = task;
    const innermost = inProgress.at(-1);
    const status = await innermost?.effect.status?.();
    if (task.lastActivity !== lastActivity) return true;
    const silence = realNow() - Math.max(lastActivity, this.#lastStep);
    if (status === 'running' && silence > LONGEST_EFFECT)
      throw new StuckError(`${innermost?.effect.describe()} did not finish in ${LONGEST_EFFECT} ms.`);
    if (status !== 'running' && task.waiting.length) return false;
    // These end by themselves, however slow the machine is. A chain of short timers may not.
    const isDue = realWork.hasAwaitedTimer() || this.#isConnecting();
    const isWorking = isDue ? silence < LONGEST_EFFECT : realWork.isBusy() && silence < PATIENCE;
    if (status === 'running' || (!status && isWorking)) {
      if (task.ending) task.isBlocked = false;
      await this.#wakeup.wait(1);
      return true;
    }
    if (task.ending && realWork.hasQueuedTick) {
      realWork.hasQueuedTick = false;
      await nextLoopTurn();
      if (silence < PATIENCE) return true;
    }
    if (!status && !task.isBlocked && (!task.ending || innermost || realWork.hasStartedIo)) {
      const allowance = this.latencies.allowance(task.place);
      // Background work may start its I/O long after the last effect.
      const waited =
        task.ending && silence < PATIENCE ? Math.min(silence, realNow() - realWork.lastIo) : silence;
      if (allowance > 0) await this.#wakeup.wait(Math.max(allowance - waited, 1));
      // After a pause of the whole process, the timer fires before the I/O that has finished meanwhile.
      if (allowance > 0 && task.lastActivity === lastActivity) await nextLoopTurn();
      if (task.lastActivity !== lastActivity || waited + 1 < allowance) return true;
      this.latencies.stayedBlocked(task.place);
    }
    task.isBlocked = true;
    if (innermost) innermost.wait ??= status === 'blocked' ? 'lock' : 'other';
    return false;
  }

  /** True if there is clearly nothing to wait for, which is the usual case and must be quick to tell. */
  readonly #isQuiet = ({ waiting, ending, inProgress, realWork, crash }: Task): boolean => {
    if (inProgress.length) return false;
    if (waiting.length || !ending) return waiting.length > 0;
    if (!crash) realWork.awaitLeftoverTimers('known');
    if (realWork.hasStartedIo || realWork.hasQueuedTick) return false;
    return !realWork.isBusy() && !realWork.hasAwaitedTimer() && !this.#isConnecting();
  };

  #mayHaveBackgroundWork(): boolean {
    return this.useCases.some(
      ({ realWork, inProgress, responses, crash }) =>
        realWork.isUsed || inProgress.length || (responses.pending && !crash),
    );
  }

  /** Called when every use case has ended and seems to have nothing left to do. Returns true if the run must go on. */
  async #findBackgroundWork(): Promise<boolean> {
    const lastActivity = this.#lastActivity;
    await nextLoopTurn();
    await this.#settle();
    if (lastActivity !== this.#lastActivity) return true;
    if (this.isStoreOnly) return false;
    for (const { realWork, crash } of this.useCases) if (!crash) realWork.awaitLeftoverTimers('all');
    const isPatient = realNow() - lastActivity < PATIENCE;
    if (
      this.useCases.some(
        ({ realWork, responses }) => realWork.hasAwaitedTimer() || (isPatient && responses.pending),
      )
    ) {
      await this.#wakeup.wait(1);
      return true;
    }
    for (const { realWork } of this.useCases) realWork.learnFromFiredTimers(false);
    return false;
  }

  /** Background work that `arrange` started wakes at its own times, without a choice. */
  async #moveClockTo(due: number): Promise<void> {
    while (this.#wakeSetupSleeper(due)) await drainMicrotasks();
    this.clock.elapsed = Math.max(this.clock.elapsed, due);
  }

  #wakeSetupSleeper(until: number): boolean {
    const due = earliestDue(this.#setupTasks);
    if (due === Infinity || due > until) return false;
    this.clock.elapsed = Math.max(this.clock.elapsed, due);
    this.#setupTasks
      .flatMap(({ waiting }) => waiting)
      .find((waiting) => waiting.due === due)
      ?.resume();
    return true;
  }

  async #waitForActivity(): Promise<void> {
    const left = Math.max(this.#lastActivity, this.#lastStep) + PATIENCE - realNow();
    if (left > 0) return this.#wakeup.wait(left);
    throw new StuckError(
      `${this.#unfinished()} did not end in ${PATIENCE} ms. It may wait for a lock that is never released, or for real time.`,
    );
  }

  #unfinished(culprit?: Task): string {
    const names = this.useCases.filter(({ ending }) => !ending).map(({ name }) => name);
    return names.join(' and ') || `Work that ${culprit?.name} did not await`;
  }
}
