import { checkRaces, type ArrangeContext, type CheckReport } from 'trellis-kit/property-tests';
import { describe, expect, test } from 'vitest';

function arrange({ port, clock }: ArrangeContext) {
  const log: string[] = [];
  const start = clock.now().getTime();
  return {
    log,
    step: port('step', async (name: string) => void log.push(name)),
    sleep: (milliseconds: number) => clock.sleep(milliseconds),
    /** Sleeps, and logs the time at which it woke. */
    nap: (milliseconds: number) =>
      clock.sleep(milliseconds).then(() => void log.push(`${milliseconds}@${clock.now().getTime() - start}`)),
  };
}
type World = ReturnType<typeof arrange>;
type UseCase = (world: World) => unknown;

/** The log of each schedule, in the order in which they were tried. */
async function search(useCases: Record<string, UseCase>, numRuns?: number) {
  const logs: string[] = [];
  let report!: CheckReport;
  await checkRaces(
    { arrange, useCases, invariants: { logged: ({ log }) => logs.push(log.join(' ')) > 0 } },
    { seed: 1, ...(numRuns && { numRuns }), onReport: (given) => (report = given) },
  );
  // The first is the free run.
  return { logs: logs.slice(1, report.runs + 1), report };
}

const b: UseCase = ({ step }) => step('b');

describe('sleeps', () => {
  test('end in the order of their times, each at its own time', async () => {
    const { logs } = await search({
      a: ({ nap, step }) => Promise.all([nap(30), nap(10), step('a')]),
      b: ({ nap, step }) => Promise.all([nap(20), step('b')]),
    });
    const naps = logs.map((log) => log.match(/\d+@\d+/g)?.join(' '));
    expect(new Set(naps)).toEqual(new Set(['10@10 20@20 30@30']));
    // The two calls can come in either order, and before, between or after the three sleeps.
    expect(new Set(logs).size).toBe(4 * 5);
  });

  test.for([Infinity, Number.MAX_SAFE_INTEGER])('of %d ms never end', async (forever) => {
    const { logs } = await search({ a: ({ nap, step }) => Promise.race([nap(forever), step('a')]), b });
    expect(logs).toEqual(['a b', 'b a']);
  });

  test('are not limited in number while their use case runs', async () => {
    async function a({ sleep, step }: World) {
      for (let left = 120; left > 0; left--) await sleep(1);
      await step('a');
    }
    expect((await search({ a, b }, 1)).logs).toEqual([expect.stringContaining('a')]);
  });

  test('are not limited in number while another use case waits for their work', async () => {
    const jobs = new WeakMap<World, Promise<void>>();
    async function job({ sleep, step }: World) {
      for (let left = 120; left > 0; left--) await sleep(1);
      await step('job');
    }
    const { logs } = await search(
      {
        start: (world) => void jobs.set(world, job(world)),
        wait: (world) => jobs.get(world)?.then(() => b(world)),
      },
      1,
    );
    expect(logs).toEqual(['job b']);
  });
});

describe('the schedules with no pre-emption', () => {
  test.for<[string, UseCase, string[]]>([
    [
      'let a call win against its timeout, and leave the timeout for last',
      ({ nap, step }) => Promise.race([nap(5), step('a')]),
      ['a b 5@5', 'b a 5@5'],
    ],
    [
      'let a sleeping use case go on',
      ({ nap, step }) => step('a').then(() => nap(5)),
      ['a 5@5 b', 'b a 5@5'],
    ],
    [
      'do not interrupt work that is not awaited',
      ({ step }) => void step('a1').then(() => step('a2')),
      ['a1 a2 b', 'b a1 a2'],
    ],
    [
      'keep parallel calls in the order in which they were made',
      ({ step }) => Promise.all([step('a1'), step('a2')]),
      ['a1 a2 b', 'b a1 a2'],
    ],
  ])('%s', async ([, a, expected]) => {
    const { logs, report } = await search({ a, b }, 2);
    expect(logs).toEqual(expected);
    expect(report).toEqual({ runs: 2, isExhaustive: false, preemptions: 0 });
  });

  test('do not include each order of the timeouts that nobody cancelled', async () => {
    const limited = (name: string) => (world: World) => Promise.race([world.sleep(5), world.step(name)]);
    const { logs, report } = await search({ a: limited('a'), b: limited('b') }, 2);
    expect(logs).toEqual(['a b', 'b a']);
    expect(report.preemptions).toBe(0);
  });
});

test.for(['a', 'b'])('a use case that polls does not starve %s, which it waits for', async (name) => {
  async function poll({ log, step }: World) {
    while (!log.includes('ready')) await step('poll');
  }
  const ready: UseCase = ({ step }) => step('ready');
  const { logs, report } = await search({ a: poll, b: poll, [name]: ready }, 2);
  expect(logs.map((log) => log.match(/poll/g)?.length).sort()).toEqual([1, 101]);
  expect(report.preemptions).toBe(0);
});

describe('work that outlives its use case', () => {
  test('is stopped after 100 sleeps, however many calls lie between them', async () => {
    async function heartbeat({ sleep, step }: World) {
      for (;;) await sleep(1000).then(() => step('beat'));
    }
    const beats: number[] = [];
    await checkRaces(
      {
        arrange,
        useCases: { a: (world) => void heartbeat(world), b },
        invariants: { logged: ({ log }) => beats.push(log.length - 1) > 0 },
      },
      { numRuns: 1 },
    );
    expect(beats).toEqual([100, 100]);
  });

  test('makes all its calls, although a timeout is pending', async () => {
    async function work({ step }: World) {
      for (let left = 120; left > 0; left--) await step('work');
    }
    const { logs } = await search({ a: (world) => void (world.sleep(5), work(world)), b }, 1);
    expect(logs[0]?.match(/work/g)).toHaveLength(120);
  });
});

test('a sleep in arrange does not count as a second use case', async () => {
  const check = checkRaces({
    arrange: (context) => context.clock.sleep(1).then(() => arrange(context)),
    useCases: { idle: () => undefined, b },
    invariants: { always: () => true },
  });
  await expect(check).rejects.toThrow('Fewer than two use cases called');
});
