import { AsyncResource } from 'node:async_hooks';
import { stat } from 'node:fs/promises';
import { setTimeout as realSleep } from 'node:timers/promises';
import { createTestClient } from 'trellis-kit/fakes';
import { checkFaults, checkRaces, checkSequences, type ArrangeContext } from 'trellis-kit/property-tests';
import { describe, expect, test, vi } from 'vitest';
import { KeyValue } from './test-support/key-value.ts';

/** Runs an action in no check's async context, as a shared pool or a listening server does. */
const outside = AsyncResource.bind((action: () => unknown) => action());

/** Runs one command once. */
const runOnce = <World>(
  arrange: (context: ArrangeContext) => World,
  run: (world: Awaited<World>) => unknown,
  more: object = {},
) =>
  checkSequences(
    {
      arrange: arrange as () => Awaited<World>,
      commands: { run: { run } },
      invariants: { any: () => true },
      maxSteps: 1,
      ...more,
    },
    { seed: 1, numRuns: 1 },
  );

function signal() {
  let release = (): void => undefined;
  const released = new Promise<void>((resolve) => (release = resolve));
  return { released, release };
}

describe('work that arrange starts', () => {
  test('wakes at its own times while a use case sleeps, and no later', async () => {
    const woken: [string, number][] = [];
    await runOnce(
      ({ clock }) => {
        const start = clock.now().getTime();
        const sleep = (name: string, time: number) =>
          clock.sleep(time).then(() => void woken.push([name, clock.now().getTime() - start]));
        for (const time of [300, 100, 200, 900]) void sleep('worker', time);
        return sleep;
      },
      (sleep) => sleep('use case', 300),
    );
    expect(woken).toEqual([
      ['worker', 100],
      ['worker', 200],
      ['worker', 300],
      ['use case', 300],
    ]);
  });

  test('can release a use case after the others have ended', () =>
    checkRaces(
      {
        arrange: ({ port, clock }) => ({ kv: port('kv', new KeyValue()), warmedUp: clock.sleep(5) }),
        useCases: {
          first: ({ kv }) => kv.set('a', 1),
          second: ({ kv, warmedUp }) => warmedUp.then(() => kv.set('b', 1)),
        },
        invariants: { 'both have written': ({ kv }) => kv.data.size === 2 },
      },
      { numRuns: 2 },
    ));

  test('cannot keep the event loop from turning with an endless heartbeat', async () => {
    let beats = 0;
    await runOnce(
      ({ clock }) => {
        const { released, release } = signal();
        void clock.sleep(1).then(async () => {
          setImmediate(release);
          while (++beats < 15_000) await clock.sleep(1);
        });
        return { released };
      },
      ({ released }) => released,
    );
    expect(beats).toBeLessThan(15_000);
  });
});

test('an arrange that polls for ever fails the check', async () => {
  async function poll({ clock }: ArrangeContext) {
    for (let polls = 0; polls < 15_000; polls++) await clock.sleep(1);
  }
  await expect(runOnce(poll, () => undefined)).rejects.toThrow(
    'arrange did not end, although the clock woke',
  );
});

test('the clock stands still while `state` does real I/O', async () => {
  const woke = vi.fn();
  const arrange = ({ clock }: ArrangeContext) => void clock.sleep(1000).then(woke);
  await runOnce(arrange, () => undefined, { state: () => stat(import.meta.filename).then(() => 1) });
  expect(woke).not.toHaveBeenCalled();
});

describe('code that has lost its async context', () => {
  test('can sleep on the clock', () =>
    runOnce(
      ({ clock }) => clock,
      (clock) => outside(() => clock.sleep(60_000)),
    ));

  test('gets the faults of the only use case', async () => {
    const check = checkFaults({
      arrange: ({ port }) => port('kv', new KeyValue()),
      useCase: (kv) => outside(() => kv.set('a', 1).then(() => kv.set('b', 1))),
      state: (kv) => kv.data,
    });
    await expect(check).rejects.toThrow('neither all nor nothing');
  });

  test('does not always lose the race to a quicker use case', async () => {
    const check = checkRaces({
      arrange: ({ port }) => port('kv', new KeyValue()),
      useCases: {
        slow: (kv) => Promise.resolve(outside(() => realSleep(2))).then(() => kv.set('last', 1)),
        quick: (kv) => kv.set('last', 2),
      },
      invariants: { 'slow writes last': (kv) => kv.data.get('last') === 1 },
    });
    await expect(check).rejects.toThrow('"slow writes last" is broken');
  });

  test('is waited for after the use case has come to seem blocked', () =>
    runOnce(
      () => undefined,
      () => outside(() => realSleep(80)),
    ));

  test('is waited for if it answers a request that the use case did not await', async () => {
    const slow = async () => (await outside(() => realSleep(70)), new Response(null, { status: 500 }));
    const check = runOnce(
      () => createTestClient(slow),
      (client) => void client.post('/jobs'),
    );
    await expect(check).rejects.toThrow('received HTTP 500 from POST /jobs');
  });
});

describe('a call that comes too late', () => {
  /** Each use case leaves a call behind, which the invariant lets go. */
  const check = (before: () => unknown) => {
    const useCase = ({ kv, released }: { kv: KeyValue; released: Promise<void> }) => {
      before();
      void released.then(() => kv.set('late', 1));
      return kv.set('early', 1);
    };
    return checkRaces({
      arrange: ({ port }) => ({ kv: port('kv', new KeyValue()), ...signal() }),
      useCases: { first: useCase, second: useCase },
      invariants: { any: ({ release }) => (release(), true) },
    });
  };

  test('fails the check if it arrives while the invariants run', async () => {
    using warn = vi.spyOn(process, 'emitWarning').mockReturnValue();
    await expect(check(() => undefined)).rejects.toThrow('reached kv.set("late", 1) after its run had ended');
    expect(warn).toHaveBeenCalledOnce();
  });

  test('only causes a warning if the use case left an interval running', async () => {
    using warn = vi.spyOn(process, 'emitWarning').mockReturnValue();
    const intervals: NodeJS.Timeout[] = [];
    await check(() => intervals.push(setInterval(() => undefined, 60_000))).finally(() =>
      intervals.forEach(clearInterval),
    );
    expect(warn.mock.calls).toEqual([[expect.stringContaining('left a real interval')]]);
  });
});
