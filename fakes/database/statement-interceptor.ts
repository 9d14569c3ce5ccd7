import { ContextVariable } from '../../src/runtime/context-variable.ts';
import { stopIfLate, type CurrentHandler, type EffectHandler } from '../effects.ts';
import { findAsyncCallSite, findCallSite } from './call-site.ts';
import type { Session } from './session.ts';
import { mayWrite, shortenSql } from './sql-statement.ts';
import { statementEffect, type StatementCall } from './statement-effect.ts';

/** What the transactions of a check's use cases did. */
export interface TransactionUse {
  hasTransaction: boolean;
  /** True if one of them wrote after it had read, which is unsafe if another can write in between. */
  hasReadThenWrite: boolean;
}

/** Receives every statement that the app sends. It records it and, during a check, passes it to the simulator. */
export class StatementInterceptor {
  queries: string[] = [];
  /** Counts the statements that may have changed a row. */
  possibleWrites = 0;
  /** True if something has been written since the last reset, and not by a run of a check. */
  hasWriteOutsideRun = false;
  /** Set for the duration of a run. */
  currentHandler: CurrentHandler | undefined;
  readonly transactionUse: TransactionUse = { hasTransaction: false, hasReadThenWrite: false };
  /** The sessions that use cases have used in this run, with the last use case that did. */
  readonly used = new Map<Session, EffectHandler>();
  readonly canOverlap: boolean;
  readonly #callSite = new ContextVariable<string>();
  readonly #hasRead = new WeakSet<Session>();
  readonly #queues = new WeakMap<Session, Promise<unknown>>();

  constructor({ canOverlap }: { readonly canOverlap: boolean }) {
    this.canOverlap = canOverlap;
  }

  /**
   * In a run that will be shown, finds the line of the app that is calling, for the statements that `action` sends.
   * An adapter calls this above any callback, since a stack trace ends there.
   */
  withCallSite<T>(action: () => Promise<T>): Promise<T> {
    if (!this.currentHandler?.()?.isTraced || this.#callSite.get()) return action();
    const site = findCallSite();
    if (site) return this.#callSite.run(site, action);
    return findAsyncCallSite().then((later) => this.#callSite.run(later, action));
  }

  intercept<T>(call: StatementCall<T>): Promise<T> {
    const { session, statement } = call;
    const stopped = stopIfLate(() => `\`${shortenSql(statement.sql)}\``);
    if (stopped) return stopped;
    const send = (): Promise<T> => {
      if (statement.kind !== 'session') this.queries.push(statement.sql);
      if (mayWrite(statement)) this.possibleWrites++;
      this.hasWriteOutsideRun ||= statement.kind === 'write' && !this.currentHandler;
      return session.execute(statement, call.send);
    };
    const handler = this.currentHandler?.();
    if (!handler) return send();
    this.used.set(session, handler);
    return this.withCallSite(() =>
      this.#inOrder(session, () => {
        if (statement.kind === 'session') return send();
        this.#noteTransactionUse(call);
        const effect = statementEffect({ ...call, send }, this.canOverlap, this.#callSite.get());
        return handler.handle(effect) as Promise<T>;
      }),
    );
  }

  /** Records a cursor or a stream. It talks to the database in steps of its own, so it is no effect. */
  noteStream(sql: string | undefined): void {
    if (sql) this.queries.push(sql);
    this.possibleWrites++;
  }

  /** Forgets statements that wait for a run which has ended. */
  forgetSessions(): void {
    for (const session of this.used.keys()) this.#queues.delete(session);
    this.used.clear();
  }

  /** A connection runs its statements in the order of sending, so the scheduler sees only one of them at a time. */
  #inOrder<T>(session: Session, start: () => PromiseLike<T>): Promise<T> {
    const result = Promise.resolve(this.#queues.get(session)?.then(start) ?? start());
    const forget = (): void => void (this.#queues.get(session) === last && this.#queues.delete(session));
    const last = result.then(forget, forget);
    this.#queues.set(session, last);
    return result;
  }

  #noteTransactionUse<T>({ session, statement: { kind } }: StatementCall<T>): void {
    if (kind === 'begin') {
      this.transactionUse.hasTransaction = true;
      this.#hasRead.delete(session);
    } else if (session.isInTransaction) {
      if (kind === 'read') this.#hasRead.add(session);
      if (kind === 'write' && this.#hasRead.has(session)) this.transactionUse.hasReadThenWrite = true;
    }
  }
}
