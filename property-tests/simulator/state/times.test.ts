import { describe, expect, test } from 'vitest';
import { expectAlike, expectDifferent, type Endings } from '../test-support/compare-endings.ts';
import { noiseBetween, toleranceFor } from './time-tolerance.ts';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;

/** Sleeps, and then stores what `store` makes of the time on the fake clock. */
const after =
  (sleep: number, store: (time: number) => unknown): Endings['serial'] =>
  async ({ clock }) => {
    if (sleep) await clock.sleep(sleep);
    return store(clock.now().getTime());
  };
const iso = (time: number) => new Date(time).toISOString();

describe.for<[string, (time: number) => unknown]>([
  ['a Date', (time) => new Date(time)],
  ['milliseconds', (time) => time],
  ['seconds', (time) => time / 1000],
  ['an ISO string', iso],
  ['an SQL timestamp', (time) => iso(time).slice(0, 19).replace('T', ' ')],
])('a time from the fake clock, as %s,', ([, store]) => {
  test('may differ by as much as either run slept', async () => {
    await expectAlike({ serial: after(0, store), overlapped: after(HOUR, store) });
    await expectAlike({ serial: after(HOUR, store), overlapped: after(0, store) });
  });

  test('must not differ by a day after a short sleep', () =>
    expectDifferent({
      serial: after(60_000, store),
      overlapped: after(60_000, (time) => store(time + DAY)),
    }));
});

test('a date that is counted in working days may move further than the clock', () =>
  expectAlike({
    serial: after(0, iso),
    overlapped: after(DAY, (time) => iso(time + 2 * DAY)),
  }));

test('a time that follows no clock is compared exactly, also beside one that does', async () => {
  let ticks = 0;
  const startingAt = (time: string) => () => ({ startsAt: new Date(time), savedAt: Date.now() + ticks++ });
  await expectDifferent({
    serial: startingAt('2030-01-01T10:00:00Z'),
    overlapped: startingAt('2030-01-01T10:00:01Z'),
  });
});

test.for([9e8, 5e9, 5e12])('the quantity %i is not taken for a time', (amount) =>
  expectDifferent({ serial: after(1000, () => amount + 2), overlapped: after(1000, () => amount + 1) }),
);

test('a string that ends with a time is not taken for one', () =>
  expectDifferent({
    serial: after(1000, (time) => `paid at ${iso(time)}`),
    overlapped: after(1000, (time) => `refunded at ${iso(time)}`),
  }));

describe('a log in one string, whose lines start with a time', () => {
  const log = (lines: number) => (time: number) => `${iso(time)} signed in\n`.repeat(lines);

  test('may hold other times', () =>
    expectAlike({ serial: after(0, log(2)), overlapped: after(1000, log(2)) }));

  test.for([1, 2])('must not lose a line, leaving %i', (lines) =>
    expectDifferent({ serial: after(1000, log(lines + 1)), overlapped: after(1000, log(lines)) }),
  );
});

describe('on the real clock', () => {
  const first = { start: 500_000, end: 500_100, simulated: 0 };
  const second = { start: 503_000, end: 503_400, simulated: 0 };

  test('the tolerance is two seconds plus the time from the start of one run to the end of the other', () => {
    expect(toleranceFor(first, second, 0)).toBe(2000 + 3400);
  });

  test('neither the delay between two runs nor a fixed time widens the tolerance', () => {
    const [fixed, now] = [Date.UTC(2020, 0), Date.UTC(2030, 0)];
    const earlier = { times: [fixed, now], period: first };
    expect(noiseBetween(earlier, { times: [now + 3007, fixed], period: second })).toBe(7);
  });
});
