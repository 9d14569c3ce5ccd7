import { test as base, TestRunner, type TestAPI } from 'vitest';
import { mappingsOf } from '../../src/persistence/model-set.ts';
import type { Awaitable } from '../../src/result/async-result.ts';
import { show } from '../../src/runtime/show.ts';
import { demand, refuseUnknown } from '../../src/values/declare.ts';
import { stubSlots } from '../msw/stub-slot.ts';
import { isolate, makersOf, type TestFixtures, type TestOptions } from './fixtures.ts';
import { withFixtures } from './with-fixtures.ts';

/** A vitest `test` with the kit's fixtures. */
export type TrellisTest = TestAPI<TestFixtures> & {
  /** Runs `action` with fresh fixtures of its own, as each run of a property needs. */
  withFixtures<T>(this: void, action: (fixtures: TestFixtures) => Awaitable<T>): Promise<T>;
};

// Only the tests of createTest have `isTrellis`, which tells them from the others in their suite.
const marked = base.extend<{ isTrellis: boolean }>({ isTrellis: true });
// With the file of each, since a worker that runs several files uses one top-level suite for all, and clears its hooks.
const hookedSuites = new WeakMap<object, unknown>();

/** A vitest `test` whose tests each get their own store, actors, clock, logger, HTTP stubs, telemetry and ids. */
export function createTest(options: TestOptions = {}): TrellisTest {
  refuseUnknown('a test', 'option', options, ['models', 'store', 'actor', 'now']);
  const { models, store } = options;
  demand(
    store === undefined || typeof store === 'function',
    'a test',
    `its store must be a function that opens one, such as sqliteStore, not ${show(store)}`,
  );
  if (models) mappingsOf(models);
  const makers = makersOf(options);
  const own: Pick<TrellisTest, 'withFixtures'> = { withFixtures: (action) => withFixtures(makers, action) };
  return hooking(marked.extend<TestFixtures>(makers as never), own) as TrellisTest;
}

/**
 * Async context reaches a test's body from `aroundEach` alone. That hook belongs to a suite, and one `test` serves
 * many files, so it is added wherever the `test` is used.
 */
function hooking(test: object, own: object): object {
  return new Proxy(test as () => unknown, {
    apply: (target, self, args) => (hookSuite(), Reflect.apply(target, self, args) as unknown),
    get(target, key): unknown {
      if (Object.hasOwn(own, key)) return Reflect.get(own, key);
      const member: unknown = Reflect.get(target, key);
      if (typeof member !== 'function' || key in Function.prototype) return member;
      if (key !== 'extend') return hooking(member, {});
      return (...args: unknown[]) => hooking(Reflect.apply(member, target, args) as object, own);
    },
  });
}

function hookSuite(): void {
  const suite = TestRunner.getCurrentSuite();
  if (hookedSuites.has(suite) && hookedSuites.get(suite) === suite.file) return;
  hookedSuites.set(suite, suite.file);
  marked.aroundEach((runTest, { task, isTrellis }) =>
    // An outer suite's hook may have isolated it already.
    isTrellis && !stubSlots.getStore() ? isolate(task.fullName, runTest) : runTest(),
  );
}
