// Only lets the augmentation below find its module. It is erased from the JavaScript and the declarations.
import type {} from 'expect';
import { equalityTesters, matchers, snapshotSerializer, type TrellisMatchers } from './index.ts';

/** The part of Jest's global `expect` that is used here. */
interface JestExpect {
  extend(added: typeof matchers): void;
  addEqualityTesters?(testers: typeof equalityTesters): void;
  addSnapshotSerializer(serializer: typeof snapshotSerializer): void;
}

const { expect } = globalThis as { expect?: JestExpect };
if (!expect) {
  throw new Error(
    'trellis-kit/matchers/jest found no global expect. Import it in a test file, or list it in setupFilesAfterEnv, not in setupFiles. With injectGlobals: false, pass the matchers from trellis-kit/matchers to expect.extend.',
  );
}
if (!expect.addEqualityTesters) throw new Error('trellis-kit/matchers/jest needs Jest 29.4 or later.');

expect.extend(matchers);
expect.addEqualityTesters(equalityTesters);
expect.addSnapshotSerializer(snapshotSerializer);

/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-namespace, @typescript-eslint/no-unused-vars -- An augmentation adds members by extending, and repeats the type parameters. */
// For @types/jest.
declare global {
  namespace jest {
    interface Matchers<R> extends TrellisMatchers {}
    interface Expect extends TrellisMatchers {}
    interface InverseAsymmetricMatchers extends TrellisMatchers {}
  }
}

// For @jest/globals.
declare module 'expect' {
  interface Matchers<R> extends TrellisMatchers {}
  interface AsymmetricMatchers extends TrellisMatchers {}
}
