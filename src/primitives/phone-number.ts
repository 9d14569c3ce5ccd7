import { CorrectedString } from '../values/bases/corrected-string.ts';
import type { Value } from '../values/bases/value-class.ts';
import { isSameType } from '../values/bases/scalar.ts';
import { withAsciiForms } from './ascii-forms.ts';
import {
  CALLING_CODES,
  callingCodeOf,
  hasTrunkZero,
  nationalLengthsOf,
  withoutTrunkPrefix,
} from './numbering-plans.ts';

const MIN_DIGITS = 8;
const MAX_DIGITS = 15;
const SEPARATORS = /[\s.()[\]\p{Pd}\p{Cf}]/gu;
// A later slash starts the ending of a second number, as in 0123/4.
const SLASH_AFTER_AREA_CODE = /^(\+\d{3,8})\/(?=\d{4})/;

const usualNumbers = [1, 2, 3].map((length) => {
  const codes = CALLING_CODES.filter((code) => code.length === length);
  return `(?:${codes.join('|')})[0-9]{${MIN_DIGITS - length},${MAX_DIGITS - length}}`;
});

const shortNumbers = CALLING_CODES.flatMap((code) =>
  nationalLengthsOf(code)
    .filter((length) => code.length + length < MIN_DIGITS)
    .map((length) => `${code}[0-9]{${length}}`),
);

/** In `+44 (0)20 …` the zero is for calls inside the country. Where none is dialled, as in Italy, it is a digit. */
function withoutPunctuation(text: string): string {
  return text
    .replace(/^\+(\d{1,3})\s?\(0\)/, (written, code: string) => (hasTrunkZero(code) ? `+${code}` : written))
    .replace(SEPARATORS, '');
}

function toE164(text: string): string {
  return withoutTrunkPrefix(withoutPunctuation(withAsciiForms(text)).replace(SLASH_AFTER_AREA_CODE, '$1'));
}

/**
 * An E.164 phone number: a plus sign, an assigned calling code, and 8 to 15 digits in total, or fewer where
 * the country has shorter numbers. A trunk prefix is removed, such as the first zero in `+44 020 7946 0123`.
 */
export class PhoneNumber extends CorrectedString(
  'PhoneNumber',
  {
    maxLength: MAX_DIGITS + 1,
    normalize: toE164,
    pattern: new RegExp(`^\\+(?:${[...usualNumbers, ...shortNumbers].join('|')})$`),
    examples: ['+14155550101', '+14155550102', '+442079460123', '+61255501234'],
    messages: {
      maxLength: 'Phone Number must be at most 16 characters: a + and 15 digits.',
      pattern:
        'Phone Number must start with + and an assigned calling code, and have 8 to 15 digits, such as +14155550101.',
    },
  },
  withoutPunctuation,
) {
  /** The calling code, without the plus: `44`. */
  get countryCode(): string {
    return callingCodeOf(this.value) ?? '';
  }

  /** Returns true for the same number, even if one of the two was stored with its trunk prefix. */
  override equals(other: Value<'PhoneNumber'> | null | undefined): boolean {
    return (
      isSameType('PhoneNumber', other) &&
      withoutTrunkPrefix(String(other.value)) === withoutTrunkPrefix(this.value)
    );
  }
}
