import type { Awaitable } from '../src/result/async-result.ts';
import { ContextVariable } from '../src/runtime/context-variable.ts';

// The interface between the simulator and its adapters. An adapter turns each call on a store, a port or a
// database into an Effect and passes it to the current handler. It needs no other knowledge of the simulator.

/** One interaction of a use case with the outside world, which has not happened yet. */
export interface Effect {
  /** Identifies the call without its arguments, such as `seats.find`. It is the same in every run. */
  readonly name: string;
  /** An effect that may change something is a `write`. Only writes can lose their reply. */
  readonly access: 'read' | 'write';
  /** False if no other use case can tell when it happens, so that the scheduler need not stop there. Default true. */
  readonly isSwitchPoint?: boolean;
  /** True for the start of a transaction whose promise lasts until its end. It is shown only if a fault hits it. */
  readonly opensScope?: boolean;
  /** True for a rollback. It cannot fail, and it also happens after a crash, since a crash amounts to one. */
  readonly isCleanup?: boolean;
  /** True for a request to an HTTP stub. */
  readonly isRequest?: boolean;
  /** The file and line of the app that caused it. */
  readonly location?: string | undefined;
  perform(): PromiseLike<unknown>;

  /** The call as the user wrote it, for the trace. */
  describe(): string;
  /** Completes the line, as in `returned 3`. An empty string leaves the result out. */
  describeResult(result: unknown): string;

  /** Fails without taking effect. Default: rejects with `error`. */
  failBefore?(error: Error): PromiseLike<unknown>;
  /** Takes effect and then fails. Default: performs it, and rejects with `error`. */
  failAfter?(error: Error): PromiseLike<unknown>;
  /** Reports a conflict with another writer, without taking effect. Absent if the call cannot conflict. */
  readonly conflict?: (() => PromiseLike<unknown>) | undefined;

  /**
   * Asked while the effect is in progress: `blocked` if it waits for a lock of another use case, `running` if it
   * will end by itself, and undefined if the adapter cannot tell.
   */
  status?(): Awaitable<'blocked' | 'running' | undefined>;
  /** True if what it returned or threw means that it was the victim of a deadlock. */
  isDeadlock?(resultOrError: unknown): boolean;
}

/** Decides when and how the effects of one use case happen. */
export interface EffectHandler {
  /** True if the run will be shown, so that it is worth finding an effect's `location`. */
  readonly isTraced: boolean;
  handle(effect: Effect): PromiseLike<unknown>;
  /** Ends the run with an error that the use case cannot catch. */
  abort(error: Error): void;
  /** Rejects if the use case has crashed and does not unwind, so that an adapter can release what it holds. */
  readonly killed: Promise<never> | undefined;
}

/** Returns the handler of the use case that is calling. Outside use cases, as in `arrange`, there is none. */
export type CurrentHandler = () => EffectHandler | undefined;

/** A function that a check is running, or once ran: a use case, or one of the test's own, such as `arrange`. */
export interface Caller extends EffectHandler {
  readonly isUseCase: boolean;
  /** True once its run has ended. */
  readonly isOver: boolean;
  /** True if its check simulates nothing but the fake store and the clock. */
  readonly isStoreOnly: boolean;
  /** True once a fault has been injected into one of its effects. */
  readonly hasFault: boolean;
  /** The error with which it crashed, if it did. */
  readonly crash: Error | undefined;
  /** Records the response to a request that it sent with the test client, and passes the response on. */
  observeResponse<T extends { readonly status: number }>(
    method: string,
    path: string,
    send: () => Promise<T>,
  ): Promise<T>;
  /** Reports a call that it makes after its run has ended. The promise never settles. */
  stopLateCall(call: string): Promise<never>;
}

/** The caller that the running code belongs to, for an adapter that outlives a run. */
export const currentCaller = new ContextVariable<Caller>();

/** If the running code belongs to a use case whose run has ended, returns a promise to use in place of the call. */
export function stopIfLate(describe: () => string): Promise<never> | undefined {
  const caller = currentCaller.get();
  return caller?.isUseCase && caller.isOver ? caller.stopLateCall(describe()) : undefined;
}

/** True for an HTTP method that only reads. */
export function isSafeMethod(method: string): boolean {
  return ['GET', 'HEAD', 'OPTIONS'].includes(method);
}

/** True for the SQL statement that starts a transaction. */
export function isBeginStatement({ name }: Effect): boolean {
  return name === 'begin' || name === 'start';
}
