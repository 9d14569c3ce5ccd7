export type { CheckOptions } from './run-check.ts';
