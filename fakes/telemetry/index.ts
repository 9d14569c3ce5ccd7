export type { RecordedMeasurement } from '../../src/sli/statistics.ts';
export {
  FakeTelemetry,
  type FakeTelemetryOptions,
  type MeasurementFilter,
  type Series,
  type SpanFilter,
} from './fake-telemetry.ts';
export type { RecordedSpan } from './span-capture.ts';
