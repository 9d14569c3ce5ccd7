import { currentCaller, type Caller, type Effect } from '../../fakes/effects.ts';
import type { ContextVariable } from '../../src/runtime/context-variable.ts';
import { onAsyncResource } from '../runner/async-resources.ts';
import { realNow } from './event-loop.ts';
import { performWithFault, type Fault } from './fault.ts';
import { RealWork, type Latencies } from './real-work.ts';
import { ReceivedResponses } from './received-responses.ts';
import type { CoverageGaps } from './coverage-gaps.ts';
import type { EffectLog, LoggedEffect } from './effect-log.ts';

/** A crashed use case that catches every error would never unwind. After this many attempts it is left hanging. */
const MOST_EFFECTS_AFTER_CRASH = 100;

/**
 * - `scheduled`: each effect waits until the scheduler chooses it.
 * - `free`: effects happen at once, as they do in production.
 * - `setup`: like `free`, for `arrange` and invariants. Nothing is recorded.
 */
export type TaskMode = 'scheduled' | 'free' | 'setup';

/** What a function returned or threw. */
export type Ending =
  | { readonly returned: unknown; readonly responses?: ReceivedResponses | undefined }
  | { readonly thrown: unknown };

/** An effect or a sleep that waits for the scheduler. */
export interface Waiting {
  readonly effect: Effect;
  /** For a sleep: the clock's elapsed time at which it ends. */
  readonly due?: number;
  resume(): void;
}

/** What a task needs of its simulation. */
export interface TaskHost {
  readonly log: EffectLog;
  readonly latencies: Latencies;
  readonly gaps: CoverageGaps;
  readonly isStoreOnly: boolean;
  /** False once the run is over. Later effects of its use cases never happen. */
  readonly isRunning: boolean;
  /** Called when the task starts or finishes an effect, or ends. */
  onActivity(task: Task): void;
  /** Called when the task reaches an effect after the end of the run. */
  onLateCall(task: Task, call: string): void;
  abort(error: Error): void;
}

export interface TaskOptions {
  readonly name: string;
  readonly mode: TaskMode;
  readonly fault?: Fault | undefined;
  /** True if, in scheduled mode, the reply to an effect waits for the scheduler too. */
  readonly delayReplies?: boolean | undefined;
}

/** The task that the running code belongs to. Every caller is a task. */
export const currentTask = currentCaller as ContextVariable<Task>;

onAsyncResource((type, resource, id) => {
  const task = currentTask.get();
  if (task && !task.isOver) task.realWork.record(type, resource, id);
});

/** One run of a user's function, with all the asynchronous work that it starts. */
export class Task implements Caller {
  readonly name: string;
  readonly isUseCase: boolean;
  readonly realWork: RealWork;
  readonly responses = new ReceivedResponses();
  /** Oldest first. */
  readonly waiting: Waiting[] = [];
  /** The effects that have started and not finished, outermost first. */
  readonly inProgress: LoggedEffect[] = [];
  ending: Ending | undefined;
  /** Names the point that it has reached, for `Latencies`. */
  place: string;
  lastActivity = realNow();
  /** True if it was found to wait for another use case, until its next activity. */
  isBlocked = false;
  readonly killed: Promise<never> | undefined;

  readonly #host: TaskHost;
  readonly #mode: TaskMode;
  readonly #fault: Fault | undefined;
  readonly #delayReplies: boolean;
  #effects = 0;
  #crash: { readonly error: Error; attempts: number } | undefined;
  #kill: ((error: Error) => void) | undefined;

  constructor(host: TaskHost, { name, mode, fault, delayReplies = false }: TaskOptions) {
    this.name = name;
    this.isUseCase = mode !== 'setup';
    this.place = `the start of ${name}`;
    this.realWork = new RealWork(host.latencies);
    this.#host = host;
    this.#mode = mode;
    this.#fault = fault;
    this.#delayReplies = delayReplies;
    if (fault?.type.startsWith('crash')) {
      this.killed = new Promise((_, reject) => (this.#kill = reject));
      this.killed.catch((thrown: unknown) => this.#end({ thrown }));
    }
  }

  /** The error with which it crashed. Whatever it returned afterwards was seen by nobody. */
  get crash(): Error | undefined {
    return this.#crash?.error;
  }

  get isTraced(): boolean {
    return this.#host.log.isDetailed;
  }

  get isOver(): boolean {
    return !this.#host.isRunning;
  }

  get isStoreOnly(): boolean {
    return this.#host.isStoreOnly;
  }

  get hasFault(): boolean {
    return this.#fault !== undefined && this.#effects > this.#fault.at;
  }

  start(run: () => unknown): void {
    new Promise((resolve) => resolve(currentTask.run(this, run))).then(
      (returned) => {
        const areIgnored = this.isStoreOnly && !this.responses.hasReachedApp;
        this.#end({ returned, responses: areIgnored ? undefined : this.responses });
      },
      (thrown: unknown) => this.#end({ thrown }),
    );
  }

  abort(error: Error): void {
    this.#host.abort(error);
  }

  async observeResponse<T extends { readonly status: number }>(
    method: string,
    path: string,
    send: () => Promise<T>,
  ): Promise<T> {
    const effectsBefore = this.#effects;
    const sending = send();
    this.responses.pending++;
    const response = await sending.finally(() => this.responses.pending--);
    const hasEffects = this.#effects > effectsBefore;
    this.responses.add(method, path, { response, followsFault: this.hasFault, hasEffects });
    return response;
  }

  handle(effect: Effect): PromiseLike<unknown> {
    if (effect.isRequest && this.isStoreOnly) {
      if (effect.access === 'write') this.#host.gaps.recordRequest(effect.describe());
      return effect.perform();
    }
    this.#moveTo(effect.name);
    if (effect.isCleanup && this.isOver) return effect.perform();
    if (this.isUseCase && this.isOver) return this.stopLateCall(effect.describe());
    const rejection = effect.isCleanup ? undefined : this.#blockedResult();
    if (rejection) return rejection;
    if (this.#mode !== 'scheduled' || effect.isSwitchPoint === false) return this.#perform(effect);
    const result = this.#wait(effect).then(() => this.#perform(effect));
    return this.#delayReplies && !effect.opensScope ? result.finally(() => this.#awaitReply(effect)) : result;
  }

  stopLateCall(call: string): Promise<never> {
    if (!this.#crash) this.#host.onLateCall(this, call);
    return new Promise(() => undefined);
  }

  /** A sleep always waits for the scheduler, which moves the clock. It ends early, with an error, on an abort. */
  sleep(effect: Effect, due: number, signal: AbortSignal | undefined): Promise<unknown> {
    this.#moveTo(effect.name);
    return (
      this.#blockedResult() ??
      this.#wait(effect, due, signal).then(() => {
        signal?.throwIfAborted();
        return this.#perform(effect, true);
      })
    );
  }

  async #awaitReply(effect: Effect): Promise<void> {
    const reply: Effect = {
      name: `the reply to ${effect.name}`,
      // The code that receives it may write to memory.
      access: 'write',
      perform: () => Promise.resolve(),
      describe: () => `the reply to ${effect.describe()}`,
      describeResult: () => 'arrived',
    };
    await this.#wait(reply);
    // A reply that follows its call at once would only lengthen the trace.
    if (this.#host.log.entries.at(-1)?.effect !== effect) await this.#perform(reply, true);
  }

  #wait(effect: Effect, due?: number, signal?: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const resume = (): void => {
        this.waiting.splice(this.waiting.indexOf(waiting), 1);
        signal?.removeEventListener('abort', resume);
        resolve();
      };
      const waiting: Waiting = due === undefined ? { effect, resume } : { effect, due, resume };
      this.waiting.push(waiting);
      signal?.addEventListener('abort', resume);
    });
  }

  /** What a use case gets in place of an effect after its crash, or after the end of the run. */
  #blockedResult(): Promise<never> | undefined {
    if (this.isUseCase && this.isOver) return new Promise(() => undefined);
    if (!this.#crash) return undefined;
    if (this.#crash.attempts++ < MOST_EFFECTS_AFTER_CRASH) return Promise.reject(this.#crash.error);
    this.#kill?.(this.#crash.error);
    return new Promise(() => undefined);
  }

  #perform(effect: Effect, isSleep = false): PromiseLike<unknown> {
    const { log } = this.#host;
    const fault = !isSleep && this.#effects++ === this.#fault?.at ? this.#fault.type : undefined;
    const entry = log.start(this, effect, { isSleep, fault });
    const result = fault ? performWithFault(effect, fault, (error) => this.#die(error)) : effect.perform();
    if (effect.opensScope) return result;
    this.inProgress.push(entry);
    const finish = (ending: Ending): void => {
      this.inProgress.splice(this.inProgress.indexOf(entry), 1);
      log.finish(entry, ending);
      this.#moveTo(`after ${effect.name}`);
    };
    result.then(
      (returned) => finish({ returned }),
      (thrown: unknown) => finish({ thrown }),
    );
    // The caller gets the effect's own promise, so that a free run has the timing of a run without the simulator.
    return result;
  }

  #die(error: Error): void {
    this.#crash = { error, attempts: 0 };
    // A crash ends sleeps too, so nothing waits for the clock.
    for (const waiting of this.waiting.splice(0)) if (waiting.due !== undefined) this.#kill?.(error);
  }

  #end(ending: Ending): void {
    this.ending ??= ending;
    // Work that it did not await may go on.
    this.#host.onActivity(this);
    this.place = `the end of ${this.name}`;
  }

  #moveTo(place: string): void {
    this.#host.onActivity(this);
    this.place = place;
    this.realWork.hasStartedIo = false;
    this.realWork.learnFromFiredTimers(true);
  }
}
