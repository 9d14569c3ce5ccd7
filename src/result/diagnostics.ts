import { show } from '../runtime/show.ts';
import { isError } from './base-error.ts';
import type { Result } from './result.ts';

/** The part of OpenTelemetry's `trace` object that the kit uses. */
export interface TraceApi {
  getActiveSpan(): { addEvent(name: string, attributes: Record<string, string>): unknown } | undefined;
}

let traceApi: TraceApi | undefined;

export function enableTracing(trace: TraceApi): () => void {
  traceApi = trace;
  return () => {
    if (traceApi === trace) traceApi = undefined;
  };
}

/** Values and details can hold personal data, so the event names only the outcome, kind and code. */
export function traceResult(name: string, result: Result<unknown, unknown>): void {
  const span = traceApi?.getActiveSpan();
  if (!span) return;
  const error = result.isFailure && isError(result.error) ? result.error : undefined;
  span.addEvent(name, {
    'result.outcome': result.isSuccess ? 'success' : 'failure',
    ...(error && { 'result.error.kind': error.kind, 'result.error.code': error.code }),
  });
}

export function debugResult(label: string, result: Result<unknown, unknown>): void {
  if (!isProduction()) console.debug('%s: %s', label, show(result));
}

function isProduction(): boolean {
  try {
    // Spelled in full so that a bundler replaces it. A browser with no bundler has no `process`.
    return process.env.NODE_ENV === 'production';
  } catch {
    return false;
  }
}
