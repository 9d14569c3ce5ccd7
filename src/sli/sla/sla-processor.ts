/// <reference lib="esnext.disposable" preserve="true" />
import { createHash } from 'node:crypto';
import { assertOptions } from '../../runtime/assert-options.ts';
import { systemClock, type Clock } from '../../runtime/clock.ts';
import { isPlainObject } from '../../runtime/plain-object.ts';
import { show } from '../../runtime/show.ts';
import { isSecret } from '../../values/secret.ts';
import { SLA_LOG_OPTIONS, SlaLog, type SlaLogOptions } from './sla-log.ts';
import { elapsedSince, timeSourceOf, type TimeSource } from '../time-source.ts';
import { assertMilliseconds } from '../assert-arguments.ts';

/** Options for `SlaProcessor`. */
export interface SlaProcessorOptions extends SlaLogOptions {
  /** The maximum milliseconds for a response, keyed by request type and then by response type. */
  readonly slas: Readonly<Record<string, Readonly<Record<string, number>>>>;
  /** The maximum number of pending requests of one type. Default: 1,000. */
  readonly quota?: number | undefined;
  /** Milliseconds between checks for unanswered requests. Default: 10,000. */
  readonly sweepInterval?: number | undefined;
}

/** The ID that links a response to its request: a string, a number, or a value object that wraps one. */
export type CorrelationId = string | number | { readonly value: string | number };

interface RequestType {
  readonly slas: ReadonlyMap<string, number>;
  readonly longestSla: number;
  /** The start of each request, by correlation id. */
  readonly waiting: Map<string, number>;
  dropped: number;
}

const LONGEST_ID = 200;
const LONGEST_INTERVAL = 2 ** 31 - 1;

/**
 * Pairs each request with its first response by correlation ID, and logs whether the response arrived within
 * its SLA.
 */
export class SlaProcessor implements Disposable {
  readonly #types: ReadonlyMap<string, RequestType>;
  readonly #quota: number;
  readonly #sweepInterval: number;
  readonly #log: SlaLog;
  readonly #clock: Clock;
  readonly #now: TimeSource;
  readonly #warned = new Set<string>();
  #cancelSweep: (() => void) | undefined;
  #isDisposed = false;

  constructor(options: SlaProcessorOptions) {
    assertOptions(options, ['slas', 'quota', 'sweepInterval', ...SLA_LOG_OPTIONS], 'SlaProcessor');
    const { slas, quota = 1000, sweepInterval = 10_000, clock = systemClock } = options;
    if (!Number.isSafeInteger(quota) || quota < 1) {
      throw new RangeError(`quota must be a whole number above 0, not ${show(quota)}.`);
    }
    this.#types = readTypes(slas);
    this.#quota = quota;
    this.#sweepInterval = Math.min(assertMilliseconds(sweepInterval, 'sweepInterval'), LONGEST_INTERVAL);
    this.#log = new SlaLog(options, 'SlaProcessor');
    this.#clock = clock;
    this.#now = timeSourceOf(clock);
  }

  /** The number of requests that are waiting for a response. */
  get pending(): number {
    return [...this.#types.values()].reduce((sum, { waiting }) => sum + waiting.size, 0);
  }

  /**
   * Records that a request was sent. A repeated request keeps the time of the first. A type without an SLA is
   * ignored.
   */
  request(type: string, correlationId: CorrelationId): void {
    if (this.#isDisposed) return;
    const known = this.#types.get(type);
    if (!known) return this.#warnOfUnknown('request', type);
    const key = keyOf(correlationId);
    if (known.waiting.has(key)) return;
    if (known.waiting.size < this.#quota) known.waiting.set(key, this.#now());
    else if (known.dropped++ === 0) {
      this.#log.warn(
        { request: type, quota: this.#quota },
        'SLA quota is full: further requests are not tracked',
      );
    }
    this.#scheduleSweep();
  }

  /**
   * Records a response and logs it against the matching pending request. Does nothing if there is no such
   * request.
   */
  response(type: string, correlationId: CorrelationId): void {
    if (this.#isDisposed) return;
    let key: string | undefined;
    for (const [request, { slas, waiting }] of this.#types) {
      const sla = slas.get(type);
      if (sla === undefined) continue;
      const start = waiting.get((key ??= keyOf(correlationId)));
      if (start === undefined) continue;
      waiting.delete(key);
      this.#log.judge({
        request,
        response: type,
        correlationId: key,
        duration: elapsedSince(start, this.#now),
        sla,
      });
    }
    if (key === undefined) this.#warnOfUnknown('response', type);
  }

  /** Stops the periodic checks and discards pending requests. Later calls do nothing. */
  dispose(): void {
    this.#isDisposed = true;
    this.#cancelSweep?.();
    for (const { waiting } of this.#types.values()) waiting.clear();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Once only, since the types may come from callers. */
  #warnOfUnknown(role: 'request' | 'response', type: string): void {
    if (this.#warned.has(role)) return;
    this.#warned.add(role);
    this.#log.warn({ [role]: type }, `A ${role} type with no SLA is ignored. Further ones are not logged.`);
  }

  /** Sweeps run only while requests wait, so an idle processor holds no timer. */
  #scheduleSweep(): void {
    if (this.#cancelSweep) return;
    if (this.#clock === systemClock) {
      // The system clock's own sleep would keep the process alive.
      const timer = setTimeout(() => this.#sweep(), this.#sweepInterval).unref();
      this.#cancelSweep = () => clearTimeout(timer);
      return;
    }
    const controller = new AbortController();
    this.#cancelSweep = () => controller.abort();
    this.#clock.sleep(this.#sweepInterval, { signal: controller.signal }).then(
      () => this.#sweep(),
      () => (this.#cancelSweep = undefined),
    );
  }

  #sweep(): void {
    this.#cancelSweep = undefined;
    for (const [request, type] of this.#types) {
      for (const [correlationId, start] of type.waiting) {
        const duration = elapsedSince(start, this.#now);
        if (duration <= 2 * type.longestSla) continue;
        type.waiting.delete(correlationId);
        this.#log.breach(
          { request, correlationId, duration, sla: type.longestSla },
          'SLA breached: no response',
        );
      }
      if (type.dropped > 0) {
        this.#log.warn(
          { request, quota: this.#quota, dropped: type.dropped },
          'SLA quota was full: requests were not tracked',
        );
      }
      type.dropped = 0;
    }
    if (this.pending > 0) this.#scheduleSweep();
  }
}

function readTypes(slas: unknown): Map<string, RequestType> {
  const entriesOf = (table: unknown): [string, unknown][] => {
    if (isPlainObject(table) && Object.keys(table).length > 0) return Object.entries(table);
    throw new TypeError(
      `slas must give each request type its response types, as in { PlaceOrder: { OrderPlaced: 500 } }, not ${show(slas)}.`,
    );
  };
  return new Map(
    entriesOf(slas).map(([request, responses]) => {
      const read = new Map(
        entriesOf(responses).map(([response, sla]) => [
          response,
          assertMilliseconds(sla, `The SLA from ${show(request)} to ${show(response)}`),
        ]),
      );
      return [
        request,
        { slas: read, longestSla: Math.max(...read.values()), waiting: new Map(), dropped: 0 },
      ];
    }),
  );
}

function keyOf(id: CorrelationId): string {
  const content: unknown = typeof id === 'object' && id !== null ? id.value : id;
  if (typeof content !== 'number' && (typeof content !== 'string' || content === '')) {
    throw new TypeError(
      `A correlation id must be text, a number or a value object that holds one, not ${show(id)}.`,
    );
  }
  const text = String(content);
  // The quota bounds memory only if each entry is small. A key is also logged.
  const isHashed = text.length > LONGEST_ID || (typeof id === 'object' && isSecret(id));
  return isHashed ? `sha256:${createHash('sha256').update(text).digest('hex')}` : text;
}
