import { MAX_WAIT_MS } from '../runner/pending-work.ts';
import type { LoggedEffect } from './effect-log.ts';

const MOST_EFFECTS = 10_000;
/** Retries behind a real timer would take minutes to reach that count, so they have a limit in real time. */
const LONGEST_RETRYING_MS = 3000;
const FAILURES_IN_A_ROW = 20;
/** Just before the default timeout of most test runners, whose own message names no use case. */
const WARNING_MS = 4500;

const ADVICE = 'It may be retrying or polling forever behind a real timer.';

/** Tells a use case that keeps making calls, and will never end, from one that is slow. */
export class ProgressLimits {
  readonly #effects: readonly Pick<LoggedEffect, 'ending'>[];
  #first = 0;
  #startedAt = Infinity;
  #hasWarned = false;

  /** `effects` is the run's growing log. */
  constructor(effects: readonly Pick<LoggedEffect, 'ending'>[]) {
    this.#effects = effects;
  }

  /** Each function that starts gets the limits anew. */
  restart(now: number): void {
    this.#first = this.#effects.length;
    this.#startedAt = now;
  }

  /** Returns the reason to give up, if there is one. `unfinished` names the functions that are still running. */
  findExcess(now: number, unfinished: () => string): string | undefined {
    const calls = this.#effects.length - this.#first;
    if (calls >= MOST_EFFECTS) return `${unfinished()} made ${MOST_EFFECTS} calls, and did not end.`;
    const elapsed = now - this.#startedAt;
    if (elapsed < LONGEST_RETRYING_MS || calls < FAILURES_IN_A_ROW) return undefined;
    const summary = (limit: number): string => `${unfinished()} did not end in ${limit / 1000} seconds`;
    if (this.#effects.slice(-FAILURES_IN_A_ROW).every(({ ending }) => ending && 'thrown' in ending))
      return `${summary(LONGEST_RETRYING_MS)}, and the last ${FAILURES_IN_A_ROW} calls all threw. ${ADVICE}`;
    if (elapsed >= MAX_WAIT_MS) return `${summary(MAX_WAIT_MS)}. ${ADVICE}`;
    if (elapsed >= WARNING_MS && !this.#hasWarned) {
      this.#hasWarned = true;
      process.emitWarning(`${summary(WARNING_MS)}. ${ADVICE} The check keeps waiting.`);
    }
    return undefined;
  }
}
