export * from './authorization/index.ts';
export * from './domain/index.ts';
export * from './persistence/index.ts';
export * from './result/index.ts';
export { systemClock, type Abortable, type Clock } from './runtime/clock.ts';
export type { Logger } from './runtime/logger.ts';
export * from './values/index.ts';
