export { equalityTesters } from './equality-testers.ts';
export { expectFailure, expectSome, expectSuccess } from './expect-content.ts';
export type { TrellisMatchers } from './matcher-types.ts';
export { matchers } from './matchers.ts';
export { snapshotSerializer } from './snapshot-serializer.ts';
