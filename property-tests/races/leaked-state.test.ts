import { setImmediate, setTimeout } from 'node:timers/promises';
import { checkRaces, type ArrangeContext, type Stage } from 'trellis-kit/property-tests';
import { describe, expect, test } from 'vitest';
import { KeyValue } from '../simulator/test-support/key-value.ts';
import { models, ward } from '../simulator/test-support/ward.ts';
import { spyOnWarnings } from '../simulator/test-support/warnings.ts';

const invariants = { always: () => true };

function checkWith(cacheFor: () => Map<string, unknown>) {
  const arrange = ({ port }: ArrangeContext) => ({
    kv: port('kv', new KeyValue({ a: 1 })),
    cache: cacheFor(),
  });
  return checkRaces({
    arrange,
    useCases: {
      read: async ({ kv, cache }) => cache.has('a') || cache.set('a', await kv.get('a')),
      write: ({ kv }) => kv.set('a', 2),
    },
    invariants,
  });
}

test('a cache that outlives a run fails the check', async () => {
  const cache = new Map<string, unknown>();
  await expect(checkWith(() => cache)).rejects.toThrow(
    'checkRaces cannot run: state leaks from one run to the next. read called kv.get in the first run, but not when that run was repeated.',
  );
  await checkWith(() => new Map());
});

test('a call that only overlapping use cases make is no leak, however few schedules are tried', () => {
  const add = async (kv: KeyValue) => {
    const n = (await kv.get('n'))!;
    if (!(await kv.swap('n', n, n + 1))) await kv.set('conflicts', 1);
  };
  const arrange = ({ port }: ArrangeContext) => port('kv', new KeyValue({ n: 0 }));
  return checkRaces({ arrange, useCases: { first: add, second: add }, invariants }, { numRuns: 1 });
});

test("on the kit's store, a cache that hides only some calls causes a warning", async () => {
  const warn = spyOnWarnings();
  let onCall: number | undefined;
  const leave = (id: number) => async (world: Awaited<ReturnType<typeof ward<Stage>>>) => {
    onCall ??= await world.onCall();
    return world.leave(id);
  };
  await checkRaces({
    models,
    arrange: ward<Stage>,
    useCases: { first: leave(1), second: leave(2) },
    invariants,
  });
  expect(warn).toHaveBeenCalledExactlyOnceWith(
    expect.stringContaining('state leaks from one run to the next'),
  );
});

test('a cache that some runs empty fails the check, although real I/O hides the order of calls', async () => {
  const check = (cacheFor: () => Map<string, unknown>) =>
    checkRaces({
      arrange: ({ port }) => ({ kv: port('kv', new KeyValue({ a: 1 })), cache: cacheFor() }),
      useCases: {
        async read({ kv, cache }) {
          await setTimeout(1);
          if (!cache.has('a')) cache.set('a', await kv.get('a'));
        },
        async write({ kv, cache }) {
          await setTimeout(1);
          for (const value of [2, 3]) await kv.set('a', value);
          cache.delete('a');
        },
      },
      invariants,
    });
  const cache = new Map<string, unknown>();
  await expect(check(() => cache)).rejects.toThrow(
    'state leaks from one run to the next. read called kv.get',
  );
  await check(() => new Map());
});

type World = { kv: KeyValue; clock: Stage['clock'] };

/** Checks use cases that each do one thing in the first run, and another in all later runs. */
function withFirstRun(...useCases: ((world: World, isFirstRun: boolean) => unknown)[]) {
  let runs = 0;
  return checkRaces({
    arrange: ({ port, clock }): World => (runs++, { kv: port('kv', new KeyValue()), clock }),
    useCases: Object.fromEntries(
      [...useCases, ({ kv }: World) => kv.set('other', 1)].map((useCase, index) => [
        `useCase${index + 1}`,
        (world: World) => useCase(world, runs === 1),
      ]),
    ),
    invariants,
  });
}
async function read({ kv }: World, times: number) {
  for (let left = times; left > 0; left--) await kv.get('a');
}

describe('a cache is found', () => {
  const leak = 'state leaks from one run to the next. useCase1 called kv.get';

  test('if it hides one of two calls of the same method', async () => {
    await expect(withFirstRun((world, isFirstRun) => read(world, isFirstRun ? 2 : 1))).rejects.toThrow(leak);
  });

  test('if the use case sleeps instead, or another one makes more calls', async () => {
    const check = withFirstRun(
      (world, isFirstRun) => (isFirstRun ? read(world, 1) : world.clock.sleep(1)),
      (world, isFirstRun) => read(world, isFirstRun ? 0 : 1),
    );
    await expect(check).rejects.toThrow(leak);
  });

  test("on the kit's store, if it hides every call of a use case", async () => {
    let onCall: number | undefined;
    const check = checkRaces({
      models,
      arrange: ward<Stage>,
      useCases: { count: async (world) => (onCall ??= await world.onCall()), leave: ({ leave }) => leave(1) },
      invariants,
    });
    await expect(check).rejects.toThrow('count called Doctor.find in the first run');
  });
});

describe('it is no leak', () => {
  test.for<[string, Parameters<typeof withFirstRun>[0]]>([
    [
      'makes another call in place of one',
      ({ kv }, isFirstRun) => (isFirstRun ? kv.get('a') : kv.set('a', 1)),
    ],
    ['repeats a call more often', (world, isFirstRun) => read(world, isFirstRun ? 3 : 2)],
    ['also sleeps', (world, isFirstRun) => Promise.all([read(world, 1), isFirstRun && world.clock.sleep(1)])],
  ])('if the first run %s', ([, useCase]) => withFirstRun(useCase));

  test.for([0, 1, 2])('if a use case with real I/O makes a call now and then (offset %i)', (offset) => {
    let calls = offset;
    async function sampled({ kv }: World) {
      await setImmediate();
      if (calls++ % 3 === 0) await kv.set('sample', 1);
      await kv.get('a');
    }
    return withFirstRun(sampled, (world) => read(world, 1));
  });
});
