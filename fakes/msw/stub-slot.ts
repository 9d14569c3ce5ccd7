import { AsyncLocalStorage } from 'node:async_hooks';
import type { StubScope } from './stub-scope.ts';

/** Where a request finds its test's stubs. A test whose slot stays empty asked for none, and its requests pass. */
export interface StubSlot {
  scope?: StubScope | undefined;
}

// Apart from the interception, so that a test can have a slot before msw is loaded.
export const stubSlots = new AsyncLocalStorage<StubSlot>();
