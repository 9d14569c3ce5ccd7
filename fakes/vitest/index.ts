export { createTest, type TrellisTest } from './create-test.ts';
export type { TestFixtures, TestOptions } from './fixtures.ts';
