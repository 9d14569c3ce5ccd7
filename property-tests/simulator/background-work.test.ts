import { scrypt } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { setTimeout as realSleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Aggregate, defineModel } from 'trellis-kit';
import { checkFaults, checkRaces, type ArrangeContext } from 'trellis-kit/property-tests';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { KeyValue } from './test-support/key-value.ts';
import { spyOnWarnings } from './test-support/warnings.ts';

const arrange = ({ port }: ArrangeContext) => {
  const data = new KeyValue({ count: 0 });
  const add = port('add', async () => void data.data.set('count', data.data.get('count')! + 1));
  return { kv: port('kv', data), add };
};
type World = ReturnType<typeof arrange>;

const twice = (useCase: (world: World) => unknown, options: object = {}) =>
  checkRaces(
    { arrange, useCases: { first: useCase, second: useCase }, state: ({ kv }) => kv.data.get('count') },
    { seed: 1, ...options },
  );

const tick = () => new Promise((resolve) => process.nextTick(resolve));

describe.for<[string, () => Promise<unknown>]>([
  ['a chain of ticks', () => tick().then(tick).then(tick)],
  ['a password hash', () => promisify<string, string, number, Buffer>(scrypt)('secret', 'salt', 8)],
  ['a file operation', () => stat(import.meta.filename)],
  ['a timer of more than 100 ms', () => realSleep(101)],
])('unawaited work behind %s', { timeout: 30_000 }, ([, delay]) => {
  beforeEach(() => void spyOnWarnings());

  test('runs to its end, also if the use case makes a call meanwhile', () => {
    async function useCase({ kv, add }: World) {
      void delay().then(add);
      await kv.get('count');
    }
    return checkRaces(
      {
        arrange,
        useCases: { first: useCase, second: useCase },
        invariants: { counted: ({ kv }) => kv.data.get('count') === 2 },
      },
      { numRuns: 2 },
    );
  });

  test('takes part in the race', async () => {
    const check = checkRaces({
      arrange,
      useCases: {
        first: ({ kv }) => void delay().then(async () => kv.set('count', (await kv.get('count'))! + 1)),
        second: ({ add }) => add(),
      },
      invariants: { counted: ({ kv }) => kv.data.get('count') === 2 },
    });
    await expect(check).rejects.toThrow(/second:\n +add\(\)\n +3\. first:\n +kv\.set\("count", 1\)/);
  });
});

test('a check that waits for a long timer in every run says why it is slow', async () => {
  const warn = spyOnWarnings();
  await checkFaults({
    arrange,
    // The call is made inside the timer's own callback.
    useCase: ({ add }) => void setTimeout(() => void add().catch(() => undefined), 101),
    invariants: { counted: ({ kv }) => kv.data.get('count')! <= 1 },
    faults: ['error'],
  });
  expect(warn.mock.calls).toEqual([[expect.stringContaining('each run waits for a real timer of 101 ms')]]);
});

test('a timeout that nobody cancelled is waited for only once', async () => {
  let [runs, fired] = [0, 0];
  const limited = ({ add }: World) => Promise.race([add(), realSleep(150).then(() => fired++)]);
  const firedAtStart: number[] = [];
  await checkRaces({
    arrange: (context) => (runs++, firedAtStart.push(fired), arrange(context)),
    useCases: { first: limited, second: limited },
    invariants: { counted: ({ kv }) => kv.data.get('count') === 2 },
  });
  expect(firedAtStart[1]).toBe(2);
  expect(fired).toBeLessThan(2 * runs);
});

test('a timer that is too long to wait for is named, and the check is not exhaustive', async () => {
  const [warn, onReport] = [spyOnWarnings(), vi.fn()];
  await twice(
    ({ add }) => {
      const timer = setTimeout(() => void add(), 60_000);
      onTestFinished(() => clearTimeout(timer));
      return add();
    },
    { onReport },
  );
  const warning: unknown = expect.stringMatching(
    /first left a real timer of 60000 ms running \(.*background-work\.test\.ts:\d+\).*could not wait/,
  );
  expect(onReport).toHaveBeenCalledWith(expect.objectContaining({ isExhaustive: false, warning }));
  expect(warn.mock.calls).toEqual([[warning]]);
});

test('a call that arrives after its run is not made, and fails the check', async () => {
  spyOnWarnings();
  const worlds: World[] = [];
  let release = (): void => undefined;
  const check = checkFaults({
    arrange: (context) => (release(), worlds[worlds.push(arrange(context)) - 1]!),
    useCase({ add }) {
      void new Promise<void>((resolve) => (release = resolve)).then(() => add());
      return add();
    },
    invariants: { always: () => true },
  });
  await expect(check).rejects.toThrow(
    'checkFaults cannot run: work that the use case did not await reached add() after its run had ended',
  );
  expect(worlds[0]?.kv.data.get('count')).toBe(1);
});

test('a check on the fake store alone warns of a long timer, and does not wait for it', async () => {
  class Note extends Aggregate<number> {}
  const warn = spyOnWarnings();
  await checkFaults({
    models: [defineModel(Note, { id: Number })],
    arrange: ({ store }) => store.repository(Note),
    useCase(notes) {
      const timer = setTimeout(() => void notes.save(new Note(2)), 900);
      onTestFinished(() => clearTimeout(timer));
      return notes.save(new Note(1));
    },
  });
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('left a real timer of 900 ms running'));
});
