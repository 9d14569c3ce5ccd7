import { runInThisContext } from 'node:vm';
import {
  checkFaults,
  checkSequences,
  type ArrangeContext,
  type CheckReport,
} from 'trellis-kit/property-tests';
import { describe, expect, onTestFinished, test } from 'vitest';
import { spyOnWarnings } from './test-support/warnings.ts';
import { models, ward } from './test-support/ward.ts';

type SetTimer = (callback: () => void, milliseconds: number) => NodeJS.Timeout;

const libraryTimer = runInThisContext('(callback, milliseconds) => setTimeout(callback, milliseconds)', {
  filename: '/app/node_modules/pool/index.js',
}) as SetTimer;

/** A run that does not wait for a timer ends in fewer turns of the event loop than this. */
const TURNS = 8;

/** Real timers that fire after a few turns of the event loop instead of after their delay, so no test has to wait. */
function quickTimers() {
  const pending = new Map<NodeJS.Timeout, { turns: number; fire: () => void }>();
  const clear = () => {
    for (const timer of pending.keys()) clearTimeout(timer);
    pending.clear();
  };
  const ticker = setInterval(() => {
    for (const [timer, entry] of pending) {
      if (++entry.turns < TURNS) continue;
      clearTimeout(timer);
      pending.delete(timer);
      entry.fire();
    }
  }, 1);
  onTestFinished(() => (clearInterval(ticker), clear()));
  const sleep = (milliseconds: number, setTimer: SetTimer = setTimeout) =>
    new Promise<void>((fire) => void pending.set(setTimer(fire, milliseconds), { turns: 0, fire }));
  return { sleep, clear };
}

interface World {
  readonly sleep: ReturnType<typeof quickTimers>['sleep'];
  /** Returns false if a fault made it fail. */
  readonly call: (name: string) => Promise<boolean>;
  readonly calls: string[];
}

/** `runs` has the calls that took effect: first with no fault, and then with an error at each call. */
async function check(useCase: (world: World) => unknown) {
  const [warn, { sleep, clear }] = [spyOnWarnings(), quickTimers()];
  const runs: string[] = [];
  let report!: CheckReport;
  await checkFaults(
    {
      arrange({ port }: ArrangeContext): World {
        clear();
        const calls: string[] = [];
        const record = port('record', async (name: string) => calls.push(name) > 0);
        return { sleep, calls, call: (name) => record(name).catch(() => false) };
      },
      useCase,
      invariants: { recorded: ({ calls }) => runs.push(calls.join(' ')) > 0 },
      faults: ['error'],
    },
    { onReport: (given) => (report = given) },
  );
  return { runs, report, warnings: warn.mock.calls.map(([message]) => message) };
}

/** Makes one call at once, and another after `delay`, which it does not await. */
const callAfter = (delay: (world: World) => Promise<unknown>) => (world: World) => {
  void delay(world).then(() => world.call('later'));
  return world.call('now');
};

describe('unawaited work is waited for', () => {
  test.for<[string, (world: World) => Promise<unknown>]>([
    ['a timer of 1 second', ({ sleep }) => sleep(1000)],
    ['timers that add up to 2 seconds', ({ sleep }) => sleep(1000).then(() => sleep(1000))],
    ["a library's timer", ({ sleep }) => sleep(500, libraryTimer)],
    [
      'a timer of the app that has no reference',
      ({ sleep }) => sleep(500, (fire, delay) => setTimeout(fire, delay).unref()),
    ],
  ])('behind %s', async ([, delay]) => {
    const { runs, report } = await check(callAfter(delay));
    expect(runs).toEqual(['now later', 'later', 'now']);
    expect(report.isExhaustive).toBe(true);
  });

  test('after a fault, although the same sleep function also serves a timeout', async () => {
    const { runs } = await check(async ({ sleep, call }) => {
      if (await Promise.race([call('first try'), sleep(300)])) return;
      void sleep(200).then(() => call('retry'));
    });
    expect(runs).toEqual(['first try', 'retry']);
  });

  test('again after a run in which its timer had nothing to do', async () => {
    const { runs } = await check(async ({ sleep, call, calls }) => {
      void sleep(200).then(() => calls.includes('a') && call('later'));
      await call('a');
      await call('b');
    });
    expect(runs).toEqual(['a b later', 'b', 'a later', 'a b']);
  });

  test('in checkSequences on the fake store', async () => {
    spyOnWarnings();
    const { sleep } = quickTimers();
    const sequences = checkSequences(
      {
        models,
        arrange: ward<ArrangeContext>,
        commands: { leaveLater: { run: ({ leave }) => void sleep(500).then(() => leave(1)) } },
        invariants: { 'both are on call': async ({ onCall }) => (await onCall()) === 2 },
        maxSteps: 1,
      },
      { seed: 1, numRuns: 5 },
    );
    await expect(sequences).rejects.toThrow('"both are on call" is broken');
  });
});

test.for<[string, (world: World) => Promise<unknown>, string]>([
  ['a timer of more than 1 second', ({ sleep }) => sleep(1001), 'a real timer of 1001 ms'],
  [
    'timers that add up to more than 2 seconds',
    async ({ sleep }) => {
      for (const milliseconds of [700, 700, 700]) await sleep(milliseconds);
    },
    'a real timer of 700 ms',
  ],
  [
    'an interval',
    ({ sleep }) => sleep(100, (_, milliseconds) => setInterval(() => undefined, milliseconds)),
    'a real interval of 100 ms',
  ],
])('the check says that it could not wait for %s', async ([, delay, timer]) => {
  const { runs, report, warnings } = await check(callAfter(delay));
  const warning: unknown = expect.stringContaining(`left ${timer} running`);
  expect(runs).toEqual(['now', '']);
  expect(report).toMatchObject({ isExhaustive: false, warning });
  expect(warnings).toEqual([warning]);
});

describe('the check is exhaustive, and prints nothing, despite', () => {
  const clean = { runs: ['now', ''], report: { runs: 1, isExhaustive: true, preemptions: 0 }, warnings: [] };

  test.for<[string, (world: World) => unknown]>([
    ['a timeout that nobody cancelled', ({ sleep }) => sleep(500)],
    ['AbortSignal.timeout', () => AbortSignal.timeout(60_000)],
    ["a library's long timer", ({ sleep }) => sleep(60_000, libraryTimer)],
    [
      "a library's timer that has no reference, which is not waited for",
      ({ sleep, call }) => sleep(500, (...args) => libraryTimer(...args).unref()).then(() => call('later')),
    ],
  ])('%s', async ([, start]) => {
    expect(await check((world) => (start(world), world.call('now')))).toEqual(clean);
  });
});

test('a call that arrives after the check has ended is not made, and causes a warning', async () => {
  const late: { release: () => void; calls: string[] }[] = [];
  const warn = spyOnWarnings();
  await check(({ call, calls }) => {
    void new Promise<void>((release) => late.push({ release, calls })).then(() => call('late'));
    return call('now');
  });
  late[0]?.release();
  await new Promise(setImmediate);
  expect(late[0]?.calls).toEqual(['now']);
  expect(warn.mock.calls).toEqual([
    [expect.stringContaining('reached record("late") after its run had ended')],
  ]);
});
