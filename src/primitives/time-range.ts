import { RequiredString } from '../values/bases/required-string.ts';
import type { Scalar } from '../values/bases/scalar.ts';
import { ValueObject } from '../values/bases/value-object.ts';

const MIDNIGHT = '00:00';
const END_OF_DAY = '24:00';

// In this form, times sort correctly as strings.
const Time = RequiredString('Time', {
  maxLength: 8,
  normalize: (text) =>
    text
      .replace(/^(\d:)/, '0$1')
      .replace(/^(\d\d:\d\d:\d\d)\.\d{1,9}$/, '$1')
      .replace(/^(\d\d:\d\d):00$/, '$1'),
  pattern: /^(?:(?:[01][0-9]|2[0-3]):[0-5][0-9](?::[0-5][0-9])?|24:00)$/,
  examples: ['09:00', '17:30', '12:00', '22:15:30'],
  messages: { pattern: 'Time must be on the 24-hour clock, such as 09:30 or 17:45:10.' },
});

/**
 * A range of times of day from `start` (inclusive) to `end` (exclusive). If `end` is before `start`, it is on
 * the next day.
 */
export class TimeRange extends ValueObject(
  'TimeRange',
  { start: Time, end: Time },
  {
    // Midnight has two spellings. A range starts at 00:00 and ends at 24:00, so that equal ranges are equal.
    normalize: ({ start, end }) =>
      start.equals(end)
        ? { start, end }
        : { start: asStart(start.value), end: end.value === MIDNIGHT ? END_OF_DAY : end },
    refine: ({ start, end }) => !start.equals(end),
    examples: [
      { start: '09:00', end: '17:00' },
      { start: '08:30', end: '12:00' },
      { start: '22:00', end: '06:00' },
    ],
    messages: { refine: 'Time Range cannot end when it starts. A whole day is 00:00 to 24:00.' },
  },
) {
  /** The length in milliseconds, on a day without a daylight saving change. */
  get duration(): number {
    const [start, end] = [this.start.value, this.end.value];
    return sinceMidnight(end) - sinceMidnight(start) + (end < start ? sinceMidnight(END_OF_DAY) : 0);
  }
  /** Returns true if the range includes the time. Throws if the argument is not a valid time of day. */
  contains(time: string | Scalar<'Time', string>): boolean {
    const value = asStart(Time.create(time.toString()).value);
    const [start, end] = [this.start.value, this.end.value];
    return start < end ? start <= value && value < end : start <= value || value < end;
  }
  /** Returns true if the ranges have a time of day in common. */
  overlaps(other: TimeRange): boolean {
    return this.contains(other.start) || other.contains(this.start);
  }
  /** The ISO 8601 interval: `09:00/17:00`. */
  override toString(): string {
    return `${this.start.value}/${this.end.value}`;
  }
}

function asStart(time: string): string {
  return time === END_OF_DAY ? MIDNIGHT : time;
}

function sinceMidnight(time: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = time.split(':').map(Number);
  return ((hours * 60 + minutes) * 60 + seconds) * 1000;
}
