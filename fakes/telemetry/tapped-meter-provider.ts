import type { Histogram, Meter, MeterOptions } from '@opentelemetry/api';
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import { DURATION } from '../../src/sli/instruments.ts';
import { isOutcome } from '../../src/sli/outcome.ts';
import type { RecordedMeasurement } from '../../src/sli/statistics.ts';

export type ProviderOptions = NonNullable<ConstructorParameters<typeof MeterProvider>[0]>;

/** A reader with no timer and no exporter. */
export class OnDemandReader extends MetricReader {
  protected override onShutdown(): Promise<void> {
    return Promise.resolve();
  }
  protected override onForceFlush(): Promise<void> {
    return Promise.resolve();
  }
}

/** The SDK's provider, which also reports each measurement before the SDK folds it into a bucket. */
export class TappedMeterProvider extends MeterProvider {
  readonly #onRecord: (measurement: RecordedMeasurement) => void;
  readonly #tapped = new WeakSet<Meter>();
  #isShutDown = false;

  constructor(options: ProviderOptions, onRecord: (measurement: RecordedMeasurement) => void) {
    super(options);
    this.#onRecord = onRecord;
  }

  override getMeter(name: string, version?: string, options?: MeterOptions): Meter {
    const meter = super.getMeter(name, version, options);
    // After shutdown the SDK hands out a no-op meter that the whole process shares.
    if (this.#isShutDown || this.#tapped.has(meter)) return meter;
    this.#tapped.add(meter);
    const create = meter.createHistogram.bind(meter);
    meter.createHistogram = (name, options) =>
      name === DURATION ? this.#tap(create(name, options)) : create(name, options);
    return meter;
  }

  override shutdown(...args: Parameters<MeterProvider['shutdown']>): Promise<void> {
    this.#isShutDown = true;
    return super.shutdown(...args);
  }

  #tap(histogram: Histogram): Histogram {
    return {
      record: (duration, attributes, context) => {
        histogram.record(duration, attributes, context);
        const { Operation: operation, Outcome: outcome } = attributes ?? {};
        // What the SDK drops, or can no longer export, must not pass a test.
        const isKept = !this.#isShutDown && typeof duration === 'number' && duration >= 0;
        if (isKept && typeof operation === 'string' && isOutcome(outcome)) {
          this.#onRecord(
            Object.freeze({ operation, outcome, duration, attributes: Object.freeze({ ...attributes }) }),
          );
        }
      },
    };
  }
}
