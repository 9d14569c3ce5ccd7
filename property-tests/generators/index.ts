export { arbitrary, invalidInput, validInput } from './arbitrary.ts';
export { defineGenerator } from './define-generator.ts';
export type { GeneratorOptions } from './options.ts';
