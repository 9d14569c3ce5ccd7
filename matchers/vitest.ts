import { expect } from 'vitest';
import { equalityTesters, matchers, snapshotSerializer, type TrellisMatchers } from './index.ts';

expect.extend(matchers);
expect.addEqualityTesters(equalityTesters);
expect.addSnapshotSerializer(snapshotSerializer);

/* eslint-disable @typescript-eslint/no-empty-object-type -- An augmentation adds members by extending. */
declare module 'vitest' {
  // No type parameters: only so does it merge with both vitest 4 and 5.
  interface Matchers extends TrellisMatchers {}
  // For `expect.not` on vitest 4.
  interface AsymmetricMatchersContaining extends TrellisMatchers {}
}
