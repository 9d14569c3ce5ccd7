import type { Result } from '../result/result.ts';
import type { ValidationError } from '../result/validation-error.ts';
import { Exact } from '../values/decimal.ts';
import { readFactor } from '../values/money/money-arithmetic.ts';
import { RequiredDecimal } from '../values/bases/required-decimal.ts';
import { defineStatic, perClass } from '../values/bases/value-class.ts';
import type { MoneyValue } from '../values/money/required-money.ts';
import type { CreateOptions } from '../values/type.ts';

const PLACES = 4;

/** An exact percentage from 0 to 100, with up to four decimal places. Input may end in `%`. */
export class Percentage extends RequiredDecimal('Percentage', {
  precision: 3 + PLACES,
  scale: PLACES,
  min: 0,
  max: 100,
  normalize: (text) => text.replace(/^([^%]+)%$/, '$1'),
  examples: [10, 25, '12.5', 50],
  messages: { type: 'Percentage must be a number, such as 12.5 or 12.5%.' },
}) {
  /**
   * Creates a percentage from a fraction between 0 and 1, rounding half away from zero to four decimal
   * places.
   */
  declare static fromFraction: (
    this: void,
    fraction: number | string,
    options?: Pick<CreateOptions, 'field'>,
  ) => Result<Percentage, ValidationError>;

  static {
    const fromFractionOf = perClass(
      (Class: typeof Percentage): typeof Percentage.fromFraction =>
        (fraction, { field = 'percentage' } = {}) =>
          readFactor(fraction, 'Fraction', field).bind((exact) =>
            Class.tryCreate(exact.times(100).toFixed(PLACES, Exact.ROUND_HALF_UP), { field }),
          ),
    );
    defineStatic(this, 'fromFraction', fromFractionOf);
  }

  /** Returns the fraction from 0 to 1. It has few enough digits that the number prints exactly. */
  asFraction(): number {
    return new Exact(this.value).dividedBy(100).toNumber();
  }

  /**
   * Returns this percentage of a number or of money. For money, it rounds and fails in the same way as
   * `multiply`.
   */
  of(whole: number): number;
  of<M extends MoneyValue>(whole: M): Result<M, ValidationError>;
  of(whole: number | MoneyValue): number | Result<MoneyValue, ValidationError> {
    const fraction = this.asFraction();
    return typeof whole === 'number' ? new Exact(whole).times(fraction).toNumber() : whole.multiply(fraction);
  }
}
