import * as fc from 'fast-check';
import { DateOfBirth, DateRange, DateTimeRange, FutureDate, TimeRange } from 'trellis-kit/primitives';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { parseStored } from '../values/parse.ts';
import { outcome } from './test-support/value-or-message.ts';

const HOUR = 3_600_000;
const clockAt = (instant: string) => ({ now: () => new Date(instant) });
const days = (start: string, end: string) => DateRange.create({ start, end });
const hours = (start: string, end: string) => TimeRange.create({ start, end });
const booking = (start: string, end: string) =>
  DateTimeRange.create({ start: `2026-03-08T${start}`, end: `2026-03-08T${end}` });

describe.each([
  ['UTC', 0],
  ['Pacific/Kiritimati', 14],
  ['Pacific/Pago_Pago', -11],
  // Its clocks change on 8 March 2026.
  ['America/New_York', -5],
])('in the time zone %s', (zone, offset) => {
  beforeAll(() => void vi.stubEnv('TZ', zone));
  afterAll(() => void vi.unstubAllEnvs());

  test(`local time is ${offset} hours from UTC`, () => {
    expect(Date.UTC(2026, 0, 1) - new Date(2026, 0, 1).getTime()).toBe(offset * HOUR);
  });

  // At the first and the last moment of a day in UTC, some zone is on another day.
  describe.each(['2026-06-15T00:00:00.000Z', '2026-06-15T23:59:59.999Z'])('at %s', (now) => {
    const clock = clockAt(now);

    test.each([
      ['2026-06-15', '2026-06-15'],
      ['2026-06-16', 'Date Of Birth cannot be in the future.'],
      ['1876-06-15', '1876-06-15'],
      ['1876-06-14', 'Date Of Birth cannot be more than 150 years ago.'],
    ])('a DateOfBirth of %s returns %s', (input, text) => {
      expect(outcome(DateOfBirth, input, { clock })).toBe(text);
    });

    test('a FutureDate starts tomorrow', () => {
      expect(outcome(FutureDate, '2026-06-16', { clock })).toBe('2026-06-16');
      expect(outcome(FutureDate, '2026-06-15', { clock })).toBe('Future Date must be 2026-06-16 or later.');
    });

    test('age rises on the birthday', () => {
      expect(['2000-06-15', '2000-06-16'].map((day) => DateOfBirth.create(day).age(clock))).toEqual([26, 25]);
    });
  });

  test('in a common year, a birthday on 29 February is reached on 1 March', () => {
    const born = DateOfBirth.create('2008-02-29');
    expect([born.ageOn('2026-02-28'), born.ageOn('2026-03-01')]).toEqual([17, 18]);
  });

  test('a stored FutureDate still loads once it has passed', () => {
    expect(parseStored(FutureDate, '2001-01-01').unwrap()).toMatchObject({ value: '2001-01-01' });
  });

  test('a day that is ambiguous or not in the calendar is rejected', () => {
    expect(outcome(DateOfBirth, '01/02/1990')).toContain('is ambiguous');
    expect(outcome(DateOfBirth, new Date('1990-02-01T10:00:00Z'))).toContain('depends on the time zone');
    expect(outcome(DateOfBirth, '1990-02-30')).toContain('there is no 1990-02-30');
  });

  test('a DateRange includes both of its ends', () => {
    const range = days('2026-03-01', '2026-03-31');
    expect(range).toMatchObject({ days: 31, duration: 31 * 24 * HOUR });
    const edges = ['2026-02-28', '2026-03-01', new Date('2026-03-31'), '2026-04-01'];
    expect(edges.map((day) => range.contains(day))).toEqual([false, true, true, false]);
    expect(range.overlaps(days('2026-03-31', '2026-03-31'))).toBe(true);
    expect(range.overlaps(days('2026-01-01', '2026-12-31'))).toBe(true);
    expect(range.overlaps(days('2026-04-01', '2026-04-02'))).toBe(false);
  });

  test('a DateRange is asked about a value of any date type, and throws for what is not a day', () => {
    const range = days('1990-01-01', '1999-12-31');
    expect(range.contains(DateOfBirth.create('1990-05-17'))).toBe(true);
    expect(() => range.contains('5/6/1990')).toThrow('the day or the month can come first');
  });

  test('a DateTimeRange is kept in UTC, and leaves out its end', () => {
    const range = booking('01:00-05:00', '04:00-04:00');
    expect(String(range)).toBe('2026-03-08T06:00:00.000Z/2026-03-08T08:00:00.000Z');
    expect(range.duration).toBe(2 * HOUR);
    const edges = ['05:59:59.999Z', '06:00Z', '07:59:59.999Z', '08:00Z'].map((time) => `2026-03-08T${time}`);
    expect(edges.map((instant) => range.contains(new Date(instant)))).toEqual([false, true, true, false]);
    expect(range.overlaps(booking('08:00Z', '09:00Z'))).toBe(false);
    expect(range.overlaps(booking('05:00Z', '06:00:00.001Z'))).toBe(true);
    expect(() => booking('06:00', '08:00')).toThrow('it has no time zone');
  });

  test('a TimeRange leaves out its end, and may pass midnight', () => {
    const night = hours('22:00:00', '6:00');
    expect([String(night), night.duration]).toEqual(['22:00/06:00', 8 * HOUR]);
    const edges = ['21:59:59', '22:00', '24:00', '05:59:59', '06:00'];
    expect(edges.map((time) => night.contains(time))).toEqual([false, true, true, true, false]);
  });
});

test.each([
  [DateRange, '2026-01-02', '2026-01-01', 'Date Range cannot end before it starts.'],
  [DateTimeRange, '2026-01-01T10:00Z', '2026-01-01T11:00+01:00', 'Date Time Range must end after it starts.'],
  [TimeRange, '00:00', '0:00', 'Time Range cannot end when it starts. A whole day is 00:00 to 24:00.'],
  [TimeRange, '09:00', '5:00 pm', 'Time must be on the 24-hour clock, such as 09:30 or 17:45:10.'],
  [TimeRange, '09:00:00.000', '17:30:15.9999999', '09:00/17:30:15'],
  [TimeRange, '09:00', '17:30.5', 'Time must be on the 24-hour clock, such as 09:30 or 17:45:10.'],
  [TimeRange, '18:00', '00:00', '18:00/24:00'],
  [TimeRange, '24:00', '02:00', '00:00/02:00'],
])('the ends of a range are checked together and written one way (%#)', (type, start, end, text) => {
  expect(outcome(type, { start, end })).toBe(text);
});

test('a TimeRange answers as the set of its hours does', async () => {
  const time = (hour: number) => `${hour % 24}:00`;
  const span = fc.tuple(fc.nat(23), fc.integer({ min: 1, max: 23 })).map(([start, length]) => ({
    range: hours(time(start), time(start + length)),
    held: Array.from({ length }, (_, index) => (start + index) % 24),
  }));
  await fc.assert(
    fc.asyncProperty(span, span, fc.nat(23), async ({ range, held }, other, hour) => {
      expect(range.duration).toBe(held.length * HOUR);
      expect(range.contains(time(hour))).toBe(held.includes(hour));
      expect(range.overlaps(other.range)).toBe(held.some((each) => other.held.includes(each)));
    }),
  );
});
