import { compareDecimals, Exact } from './decimal.ts';
import { MAX_STRING_LENGTH } from './limits.ts';
import { EXACT_DIGITS, isLongNumber, type LongNumber } from './long-number.ts';
import {
  addRuleIssue,
  addEmptyIssue,
  addIssue,
  type ParseContext,
  type MessageSource,
} from './parse-context.ts';
import { addTooLongIssue, readString } from './parse-string.ts';

export interface NumberRules extends MessageSource {
  readonly normalize?: (text: string) => string;
}

const PLAIN_NUMBER = /^([+\-\u2212]?)(\d*)(?:\.(\d*))?$/;
const WITH_COMMA = /^[+\-\u2212]?[\d.]*,[\d.,]*$/;
// Rejected, because a spreadsheet writes a long number this way after it has dropped digits.
const WITH_EXPONENT = /^[+\-\u2212]?\d+(?:\.\d*)?e[+-]?\d+$/i;
const MAYBE_THOUSANDS = /^[+\-\u2212]?[1-9]\d{0,2}\.\d{3}$/;

// A decimal digit takes fewer than 4 bits.
const MAX_BIGINT_BITS = 4 * MAX_STRING_LENGTH;

/**
 * Reads a number, a bigint or a string as a canonical decimal: no exponent, no plus, no needless zeros. `scale` is
 * the maximum number of decimal places that the caller accepts, and decides what is ambiguous.
 */
export function readDecimal(
  input: unknown,
  context: ParseContext,
  rules: NumberRules,
  scale: number,
): string | undefined {
  if (typeof input === 'number' && Number.isFinite(input)) return readDouble(input, context, rules, scale);
  if (isLongNumber(input)) return readLongNumber(input, context, rules, scale);
  if (typeof input !== 'string' && typeof input !== 'bigint')
    return addNotANumberIssue(context, rules, scale);
  // Writing out a bigint takes more than linear time.
  if (typeof input === 'bigint' && BigInt.asIntN(MAX_BIGINT_BITS, input) !== input)
    return addTooLongIssue(context, rules, MAX_STRING_LENGTH);
  const text = readString(String(input), context, rules);
  if (text === undefined) return undefined;

  const [, sign, whole = '', fraction = ''] = PLAIN_NUMBER.exec(text) ?? [];
  if (!whole && !fraction) {
    if (WITH_EXPONENT.test(text))
      return addRuleIssue(context, rules, 'type', `cannot have an exponent. Write it like ${sample(scale)}`);
    if (!WITH_COMMA.test(text) || !/\d/.test(text)) return addNotANumberIssue(context, rules, scale);
    return addAmbiguousIssue(context, rules, 'a comma can mark decimals or thousands', scale);
  }
  if (scale < 3 && !context.stored && MAYBE_THOUSANDS.test(text) && isZeros(fraction.slice(scale))) {
    return addAmbiguousIssue(
      context,
      rules,
      'a point before three digits can mark decimals or thousands',
      scale,
    );
  }
  const digits = (whole.replace(/^0+/, '') || '0') + decimalsOf(fraction);
  return sign && sign !== '+' && digits !== '0' ? `-${digits}` : digits;
}

function readDouble(
  input: number,
  context: ParseContext,
  rules: NumberRules,
  scale: number,
): string | undefined {
  if (Number.isSafeInteger(input)) return String(input);
  const exact = new Exact(input);
  const isTrusted = exact.precision() <= EXACT_DIGITS || (scale === 0 && context.stored);
  if (isTrusted || exact.decimalPlaces() > scale) return exact.toFixed();
  return addIssue(
    context,
    'ambiguous',
    `${rules.label} has more than ${EXACT_DIGITS} digits, which a number may have lost. Send it as text.`,
  );
}

function readLongNumber(
  long: LongNumber,
  context: ParseContext,
  rules: NumberRules,
  scale: number,
): string | undefined {
  const { value, source } = long;
  if (!Number.isFinite(value)) return addNotANumberIssue(context, rules, scale);
  // An exponent past the range of a double could stand for any number of zeros.
  if (source === undefined || (value === 0 && !long.fitsDouble()))
    return addIssue(context, 'ambiguous', `${rules.label} ${long.problem}`);
  if (source.length > MAX_STRING_LENGTH) return addTooLongIssue(context, rules, MAX_STRING_LENGTH);
  const written = new Exact(source);
  return (written.decimalPlaces() > scale && long.isPrintedDouble() ? new Exact(value) : written).toFixed();
}

function isZeros(digits: string): boolean {
  return /^0*$/.test(digits);
}

// A loop, since /0+$/ takes quadratic time on a long run of zeros that ends in another digit.
function decimalsOf(fraction: string): string {
  let end = fraction.length;
  while (fraction[end - 1] === '0') end--;
  return end ? `.${fraction.slice(0, end)}` : '';
}

export function addNotANumberIssue(context: ParseContext, rules: MessageSource, scale: number): undefined {
  return addRuleIssue(
    context,
    rules,
    'type',
    `must be a ${scale ? 'number' : 'whole number'}, such as ${sample(scale)}`,
  );
}

function addAmbiguousIssue(
  context: ParseContext,
  rules: MessageSource,
  why: string,
  scale: number,
): undefined {
  return addIssue(
    context,
    'ambiguous',
    `${rules.label} is ambiguous: ${why}. Write it like ${sample(scale)}.`,
  );
}

function sample(scale: number): string {
  return scale ? '1234.5' : '1234';
}

/** What a canonical decimal must fit. */
export interface DecimalBounds extends MessageSource {
  readonly min?: string | undefined;
  readonly max?: string | undefined;
  readonly nonZero?: boolean | undefined;
}

/** Checks a canonical decimal against its places and bounds. `unit` follows the numbers in a message. */
export function validateDecimal(
  text: string,
  context: ParseContext,
  bounds: DecimalBounds,
  { precision, scale }: { precision: number; scale: number },
  unit = '',
): boolean {
  const [whole = '', fraction = ''] = text.replace(/^-?0?/, '').split('.');
  const before = context.issues.length;
  if (fraction.length > scale) {
    const places = scale ? `at most ${scale} decimal place${scale === 1 ? '' : 's'}` : 'no decimal places';
    addRuleIssue(context, bounds, 'scale', `must have ${places}${unit && ` in${unit}`}`, scale);
  } else if (bounds.nonZero && text === '0') {
    addEmptyIssue(context, bounds);
  } else if (bounds.min !== undefined && compareDecimals(text, bounds.min) < 0) {
    addRuleIssue(context, bounds, 'min', `must be at least ${bounds.min}${unit}`, bounds.min);
  } else if (bounds.max !== undefined && compareDecimals(text, bounds.max) > 0) {
    addRuleIssue(context, bounds, 'max', `must be at most ${bounds.max}${unit}`, bounds.max);
  } else if (whole.length > precision - scale) {
    const digits = precision - scale;
    addRuleIssue(
      context,
      bounds,
      'precision',
      `must have at most ${digits} digit${digits === 1 ? '' : 's'} before the point`,
      digits,
    );
  }
  return context.issues.length === before;
}
