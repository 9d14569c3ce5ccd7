import { context, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { InMemorySpanExporter, SimpleSpanProcessor, TracerProvider } from '@opentelemetry/sdk-trace';
import { afterAll, afterEach, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { Errors, Result } from 'trellis-kit';

const two = Result.success(2);
const lost = Result.failure(Errors.notFound('No order for ada@example.com.'));

describe('debug', () => {
  afterEach(() => {
    vi.restoreAllMocks();
    vi.unstubAllEnvs();
  });

  it('prints the label and the outcome, and passes the outcome on', async () => {
    const print = vi.spyOn(console, 'debug').mockReturnValue();
    expect(two.debug('100%d')).toBe(two);
    expect(await two.toAsync().debug('later')).toBe(two);
    expect(print.mock.calls).toEqual([
      ['%s: %s', '100%d', 'Success(2)'],
      ['%s: %s', 'later', 'Success(2)'],
    ]);
  });

  it('is silent in production', () => {
    const print = vi.spyOn(console, 'debug');
    vi.stubEnv('NODE_ENV', 'production');
    expect(lost.debug('load')).toBe(lost);
    expect(print).not.toHaveBeenCalled();
  });
});

describe('trace, with the OpenTelemetry SDK', () => {
  beforeAll(() => void context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable()));
  afterAll(() => context.disable());

  async function eventsOf(work: () => unknown) {
    const exporter = new InMemorySpanExporter();
    const provider = new TracerProvider({ spanProcessors: [new SimpleSpanProcessor({ exporter })] });
    await provider.getTracer('orders').startActiveSpan('request', async (span) => {
      await work();
      span.end();
    });
    await provider.forceFlush();
    return exporter.getFinishedSpans()[0]?.events.map(({ name, attributes }) => ({ name, ...attributes }));
  }

  it('adds an event with the outcome, kind and code, and neither value nor detail', async () => {
    onTestFinished(Result.enableTracing(trace));
    expect(await eventsOf(() => two.trace('parsed').bind(() => lost.trace('loaded')))).toEqual([
      { name: 'parsed', 'result.outcome': 'success' },
      {
        name: 'loaded',
        'result.outcome': 'failure',
        'result.error.kind': 'notFound',
        'result.error.code': 'not.found.error',
      },
    ]);
  });

  it('keeps the events of concurrent chains on their own spans', async () => {
    onTestFinished(Result.enableTracing(trace));
    const slow = () => two.toAsync().tap(() => new Promise((resolve) => setImmediate(resolve)));
    const spans = await Promise.all(['a', 'b'].map((name) => eventsOf(() => slow().trace(name))));
    expect(spans).toMatchObject([[{ name: 'a' }], [{ name: 'b' }]]);
  });

  it('adds nothing before it is switched on, or after it is switched off', async () => {
    expect(await eventsOf(() => two.trace('before'))).toEqual([]);
    Result.enableTracing(trace)();
    expect(await eventsOf(() => two.trace('after'))).toEqual([]);
  });

  it('passes the outcome on outside a span', () => {
    onTestFinished(Result.enableTracing(trace));
    expect(lost.trace('alone')).toBe(lost);
  });
});
