export type { ApiVersionOptions } from './api-version.ts';
export { createLocationId } from './location-id.ts';
export { measureExpress } from './measure-express.ts';
export { measureFastify } from './measure-fastify.ts';
export { measureHono, type MeasureHonoOptions } from './measure-hono.ts';
export { measureMessages, type MeasureMessagesOptions } from './measure-messages.ts';
export { measureRoute, type MeasureRouteOptions, type RouteMarker } from './measure-route.ts';
export {
  currentMeasurement,
  type AttributeInput,
  type Measurement,
  type StartedMeasurement,
} from './measurement.ts';
export { monitorSla, type MonitorSlaOptions } from './monitor-sla.ts';
export type { Outcome } from './outcome.ts';
export type { MeasureRequestsOptions } from './request-meter.ts';
export {
  ServiceLevelIndicator,
  type MeasureOptions,
  type ServiceLevelIndicatorOptions,
} from './service-level-indicator.ts';
export { SlaProcessor, type CorrelationId, type SlaProcessorOptions } from './sla-processor.ts';
export { createViews, type MetricView, type ViewRule } from './views.ts';
