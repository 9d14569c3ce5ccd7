import { Exact } from './decimal.ts';

const BRAND = Symbol.for('trellis-kit.long-number');

/** A double keeps any 15 digits. One that shows more may not be the number that its writer meant. */
export const EXACT_DIGITS = 15;
// From here on, JavaScript itself writes a number with an exponent, as a measurement and not as an ID.
const EXPONENT_FROM = 1e21;

// The most that `toPrecision` accepts.
const MAX_PRINTED_DIGITS = 100;

/**
 * Stands in for a JSON number that a double may not hold, until a type reads it. A decimal type reads its digits,
 * and a field that no type reads cannot fail the parse.
 */
export class LongNumber {
  readonly [BRAND] = true;
  /** The nearest double. */
  readonly value: number;
  /** The number as it was written. Undefined if another parser has already reduced it to a double. */
  readonly source: string | undefined;

  constructor(value: number, source?: string) {
    this.value = value;
    this.source = source;
  }

  /** False if `value` is, or may be, another whole number. A fraction is expected to become its nearest double. */
  fitsDouble(): boolean {
    const { value, source } = this;
    if (!Number.isFinite(value)) return false;
    if (value === 0) return !/^[^e]*[1-9]/i.test(source ?? '');
    if (!isPastSafeIntegers(value)) return true;
    const shortest = new Exact(value);
    if (source === undefined) return Math.abs(value) >= EXPONENT_FROM && shortest.precision() <= EXACT_DIGITS;
    const written = new Exact(source);
    const held = new Exact(String(BigInt(value)));
    if (written.eq(shortest) || written.eq(held)) return true;
    // C and other languages print a double with more digits than it needs, as in 9.9999999999999992e+22.
    return (
      /e/i.test(source) && written.eq(held.toSignificantDigits(written.precision(), Exact.ROUND_HALF_EVEN))
    );
  }

  /**
   * True if `source` is a short number that was printed with more of its double's digits than it needs, as C's
   * `%.17g` prints 19.99 as 19.989999999999998.
   */
  isPrintedDouble(): boolean {
    const { value, source } = this;
    if (source === undefined || new Exact(value).precision() > EXACT_DIGITS) return false;
    const written = new Exact(source);
    return written.precision() <= MAX_PRINTED_DIGITS && written.eq(value.toPrecision(written.precision()));
  }

  /** Says why the number cannot be used as a double, to follow a field's label. */
  get problem(): string {
    return this.source === undefined
      ? 'is too large for a JSON number, and may have lost digits. Send it as a string.'
      : 'has more digits than a number can hold.';
  }
}

export function isLongNumber(input: unknown): input is LongNumber {
  return typeof input === 'object' && input !== null && BRAND in input;
}

export function isPastSafeIntegers(input: unknown): boolean {
  return typeof input === 'number' && Math.abs(input) > Number.MAX_SAFE_INTEGER;
}
