import { setImmediate } from 'node:timers/promises';
import { FakeClock } from 'trellis-kit/fakes';
import { checkFaults, checkRaces, type ArrangeContext } from 'trellis-kit/property-tests';
import { expect, test } from 'vitest';
import { KeyValue } from './test-support/key-value.ts';

const DAY = 86_400_000;

/** Calls `use` in the `arrange` of a check, and returns what it returned there. */
async function inArrange<T>(use: (clock: FakeClock) => Promise<T>): Promise<T | undefined> {
  let result: T | undefined;
  await checkFaults({
    arrange: async ({ clock, port }) => ((result = await use(clock)), port('kv', new KeyValue())),
    useCase: (kv) => kv.get('a'),
    invariants: { always: () => true },
    faults: ['error'],
  });
  return result;
}

test.for<[string, (clock: FakeClock) => Promise<unknown>]>([
  [
    'advances, and wakes earlier sleeps on the way',
    async (clock) => {
      const woken = clock.sleep(10).then(() => clock.now());
      await clock.advance(25);
      return [await woken, clock.now()];
    },
  ],
  [
    'can be set after it has moved',
    async (clock) => {
      await clock.advance(DAY);
      clock.set('2030-05-01T00:00:00Z');
      return clock.now();
    },
  ],
  [
    'lists what is left of each sleep',
    async (clock) => {
      for (const milliseconds of [300, 1000, 40, 5]) void clock.sleep(milliseconds);
      await clock.advance(10);
      return clock.pendingSleeps;
    },
  ],
  [
    'rejects bad arguments',
    (clock) =>
      Promise.allSettled([
        ...[NaN, '5', undefined].map((bad) => clock.sleep(bad as number)),
        ...[NaN, -1, Infinity, Number.MAX_SAFE_INTEGER].map((bad) => clock.advance(bad)),
      ]),
  ],
])("a check's clock %s, as a FakeClock does", async ([, use]) => {
  expect(await inArrange(use)).toEqual(await use(new FakeClock()));
});

test('arrange may wait for real I/O', async () => {
  expect(await inArrange(() => setImmediate('done'))).toBe('done');
});

test.for([0, 100])('a use case that advances the clock by %i ms can be overtaken there', async (time) => {
  async function increment({ clock, count }: { clock: FakeClock; count: { value: number } }) {
    const { value } = count;
    await clock.advance(time);
    count.value = value + 1;
  }
  const check = checkRaces({
    arrange: ({ clock }) => ({ clock, count: { value: 0 } }),
    useCases: { first: increment, second: increment },
    invariants: { counted: ({ count }) => count.value === 2 },
  });
  await expect(check).rejects.toThrow(`clock.advance(${time}) woke at`);
});

test('the time that passes in arrange does not widen the tolerance for times', async () => {
  async function arrange({ clock, port }: ArrangeContext) {
    await clock.advance(365 * DAY);
    return port('kv', new KeyValue({ expiry: clock.now() }));
  }
  const extend = async (kv: KeyValue<Date>) =>
    kv.set('expiry', new Date((await kv.get('expiry'))!.getTime() + 30 * DAY));
  const check = checkRaces({
    arrange,
    useCases: { first: extend, second: extend },
    state: (kv) => ({ expiry: kv.data.get('expiry') }),
  });
  await expect(check).rejects.toThrow(/state\.expiry is .*, but would be/);
});
