import { nextTick } from 'node:process';
import { expect, test, vi } from 'vitest';

// In Jest, `node:process` is the test's own `process`, so `jest.useFakeTimers()` replaces its `nextTick`.
const faked = Object.assign(() => undefined, { clock: {} });

test.for([
  ['before', faked],
  ['after', nextTick],
] as const)('microtasks are drained if nextTick is faked %s the import', async ([, atImport]) => {
  const sandbox: { nextTick: unknown } = { nextTick: atImport };
  vi.resetModules();
  vi.doMock('node:process', () => sandbox);
  const { drainMicrotasks } = await import('./event-loop.ts');
  sandbox.nextTick = faked;

  let depth = 0;
  const descend = (): unknown => ++depth < 50 && Promise.resolve().then(descend);
  descend();
  await drainMicrotasks();
  expect(depth).toBe(50);
});
