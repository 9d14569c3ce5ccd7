import { isSafeMethod } from '../../fakes/effects.ts';
import { describeResponse, type Completion } from '../../src/result/return-value.ts';

interface Received {
  /** Such as `POST /orders`. */
  readonly request: string;
  readonly isWrite: boolean;
  readonly response: { readonly status: number };
  /** True if a fault had been injected by then, which may well cause a 5xx. */
  readonly followsFault: boolean;
  /** True if the use case had an effect while it waited, so that the request reached the code under test. */
  readonly hasEffects: boolean;
}

/** The responses that the test client has handed to one use case. */
export class ReceivedResponses {
  /** How many requests are still waiting for theirs. */
  pending = 0;
  readonly #received: Received[] = [];

  add(method: string, path: string, exchange: Omit<Received, 'request' | 'isWrite'>): void {
    this.#received.push({ request: `${method} ${path}`, isWrite: !isSafeMethod(method), ...exchange });
  }

  /** False if the test client may only stand for another service, whose failure the use case handles. */
  get hasReachedApp(): boolean {
    return this.#received.some(({ hasEffects }) => hasEffects);
  }

  /** How the use case really ended, if `returned` looks like a success but hides a failed request. */
  hiddenFailure(returned: unknown): Completion | undefined {
    const last = this.#received.at(-1);
    const isLastTheOutcome = (each: Received): boolean => each === last && isPartOf(each.response, returned);
    const crash = this.#received.find(
      (each) =>
        each.response.status >= 500 && (each.followsFault ? isLastTheOutcome(each) : !this.#isRetried(each)),
    );
    if (crash) {
      const description = `received ${describeResponse(crash.response)} from ${crash.request}, and did not return it`;
      return { kind: 'crash', error: crash.response, description };
    }
    if (!last || !isLastTheOutcome(last) || last.response.status < 400) return undefined;
    const hasWritten = this.#received.some(({ isWrite, response }) => isWrite && response.status < 400);
    return hasWritten ? undefined : { kind: 'rejection', error: last.response };
  }

  #isRetried(failed: Received): boolean {
    return this.#received.findLast(({ request }) => request === failed.request) !== failed;
  }
}

/** True if a use case returned nothing of its own: only the status or the body of the response, or nothing at all. */
function isPartOf(response: object, returned: unknown): boolean {
  const { status, ok, body, text } = response as Record<string, unknown>;
  return [undefined, status, ok, body, text].includes(returned);
}
