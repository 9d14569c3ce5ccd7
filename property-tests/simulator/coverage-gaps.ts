import { toResult } from '../../src/result/foreign-result.ts';
import { ReturnValueError } from '../../src/result/return-value.ts';
import type { RealTimer } from './real-timer.ts';
import type { CheckReport } from './spec.ts';
import type { Task } from './task.ts';

const TIMER_ADVICE = 'Let it sleep on the `clock` that arrange receives, or shorten the delay in tests.';

/** What the runs of one check could not see or wait for. A check that passes must say so. */
export class CoverageGaps {
  readonly #check: string;
  readonly #warnings = new Map<string, string>();
  #lateCall: string | undefined;
  #hasExplainedSlowness = false;

  constructor(check: string) {
    this.#check = check;
  }

  /** Prints the first warning of each topic. */
  #warn(topic: string, message: string): void {
    if (this.#warnings.has(topic)) return;
    this.#warnings.set(topic, message);
    process.emitWarning(`${this.#check}: ${message}`);
  }

  recordEndedUseCase({ name, realWork, responses, ending, hasFault }: Task): void {
    if (realWork.slowTimer) this.#explainSlowness(name, realWork.slowTimer);
    // A library's long timer is most often the idle timeout of a pool.
    const timer = realWork.leftoverTimers().find(({ origin }) => origin.owner === 'app');
    if (timer) this.#recordTimer(name, timer);
    // If the ending has the responses, a failed one is how the use case ended.
    if (hasFault || !ending || 'thrown' in ending || ending.responses) return;
    const hidden = responses.hiddenFailure(ending.returned);
    if (hidden?.kind === 'crash' && hidden.error !== ending.returned && !toResult(ending.returned)?.isFailure)
      this.#warn('response', `${name} ${hidden.description}.`);
  }

  /** Nothing is missed, but the test's own timeout, which may well come first, names no cause. */
  #explainSlowness(name: string, { delay, origin }: RealTimer): void {
    if (this.#hasExplainedSlowness) return;
    this.#hasExplainedSlowness = true;
    process.emitWarning(
      `${this.#check} is slow, because each run waits for a real timer of ${Math.round(delay)} ms (${origin.location}) in work that ${inSentence(name)} did not await. ${TIMER_ADVICE}`,
    );
  }

  /** It may be a timeout that nobody cancelled, which is no reason to fail. */
  #recordTimer(name: string, { repeats, delay, origin }: RealTimer): void {
    const timer = `a real ${repeats ? 'interval' : 'timer'} of ${Math.round(delay)} ms`;
    this.#warn(
      'timer',
      `${name} left ${timer} running (${origin.location}), and the check could not wait for it. Work behind that timer was not checked. ${TIMER_ADVICE} If it is only a timeout, clear it.`,
    );
  }

  /** A request that may change something, and that a check on the fake store alone let through at once. */
  recordRequest(request: string): void {
    const reason = 'because requests to HTTP stubs are not effects in this check';
    if (this.#check === 'checkFaults')
      this.#warn(
        'request',
        `${request} was not failed, ${reason}. Add invariants, or list the kinds in \`faults\`.`,
      );
    // The store calls around a request are still reordered, which finds most races, so this one is not printed.
    else this.#warnings.set('request', `${request} was not delayed, ${reason}. Let its stub call a port.`);
  }

  /** The check may have ended already, so this also warns. */
  recordLateCall(name: string, call: string): void {
    this.#lateCall ??= `work that ${inSentence(name)} did not await reached ${call} after its run had ended, and was stopped there. The check could not wait for it. If it is behind a real timer: ${TIMER_ADVICE.replace('Let', 'let')} If it is a worker or a queue, create it in arrange.`;
    this.#warn('late call', this.#lateCall);
  }

  assertNoLateCall(): void {
    if (this.#lateCall) throw new ReturnValueError(this.#lateCall);
  }

  /** Adds the warnings to the report of a check that passed. */
  qualify(report: CheckReport): CheckReport {
    if (!this.#warnings.size) return report;
    return { ...report, isExhaustive: false, warning: [...this.#warnings.values()].join('\n') };
  }
}

function inSentence(name: string): string {
  return name.replace(/^The /, 'the ');
}
