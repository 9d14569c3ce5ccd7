import type { Effect } from '../../fakes/effects.ts';
import { FakeClock } from '../../fakes/fake-clock.ts';
import type { Abortable } from '../../src/runtime/clock.ts';
import { currentTask, type Task } from './task.ts';

/** The clock of one run. Each sleep is an effect, and the time moves when the scheduler wakes a sleeper. */
export class SimulatedClock extends FakeClock {
  /** Milliseconds since the start of the run. `set` does not change it. */
  elapsed = 0;
  readonly #tasks: readonly Task[];
  readonly #outsider: () => Task;

  /** `outsider` returns the task for a sleep whose async context belongs to none of `tasks`. */
  constructor(tasks: readonly Task[], outsider: () => Task) {
    super();
    this.#tasks = tasks;
    this.#outsider = outsider;
  }

  override get pendingSleeps(): readonly number[] {
    return this.#tasks
      .flatMap(({ waiting }) => waiting.flatMap(({ due }) => (due === undefined ? [] : due - this.elapsed)))
      .sort((left, right) => left - right);
  }

  override now(): Date {
    return new Date(super.now().getTime() + this.elapsed);
  }

  override set(time: Date | string): void {
    super.set(time);
    super.set(new Date(super.now().getTime() - this.elapsed));
  }

  override async sleep(milliseconds: number, options: Abortable = {}): Promise<void> {
    // The base class has the error for a bad argument.
    if (typeof milliseconds !== 'number' || Number.isNaN(milliseconds)) return super.sleep(milliseconds);
    options.signal?.throwIfAborted();
    await this.#sleep('sleep', Math.max(milliseconds, 0), options.signal);
  }

  /** Moving the clock is the same as sleeping: every earlier sleeper wakes first. */
  override async advance(milliseconds: number): Promise<void> {
    const isValid = Number.isFinite(milliseconds) && milliseconds >= 0 && this.#canReach(milliseconds);
    if (!isValid) return super.advance(milliseconds);
    await this.#sleep('advance', milliseconds, undefined);
  }

  /** False for a time past the last one that a Date can hold. A sleep that long means "never". */
  #canReach(milliseconds: number): boolean {
    return !Number.isNaN(new Date(this.now().getTime() + milliseconds).getTime());
  }

  #sleep(method: string, milliseconds: number, signal: AbortSignal | undefined): Promise<unknown> {
    const caller = currentTask.get();
    const task = caller && this.#tasks.includes(caller) ? caller : this.#outsider();
    const effect: Effect = {
      name: `clock.${method}`,
      access: 'read',
      perform: () => Promise.resolve(this.now()),
      describe: () => `clock.${method}(${milliseconds})`,
      describeResult: (time) => `woke at ${(time as Date).toISOString()}`,
    };
    return task.sleep(effect, this.#canReach(milliseconds) ? this.elapsed + milliseconds : Infinity, signal);
  }
}
