import { RequiredString } from '../values/bases/required-string.ts';
import { ValueObject } from '../values/bases/value-object.ts';
import { withAsciiForms } from './ascii-forms.ts';
import { CountryCode } from './country-code.ts';
import { upperAscii } from './letter-case.ts';
import { POSTAL_COUNTRIES, standardPostalCode } from './postal-format.ts';

const Code = RequiredString('PostalCodeText', {
  maxLength: 16,
  // Japan marks a code with 〒.
  normalize: (text) => upperAscii(withAsciiForms(text)).replaceAll('\u3012', ''),
  examples: ['94105', '10115', 'SW1A 1AA', 'K1A 0B1'],
  messages: {
    required: 'Postal Code cannot be empty.',
    type: 'Postal Code must be text, since a number loses its leading zeros.',
    maxLength: 'Postal Code must be at most 16 characters.',
  },
});

interface Fields {
  readonly country: CountryCode;
  readonly code: { readonly value: string };
}

const FIELDS = { country: CountryCode, code: Code };
const EXAMPLES = [
  { country: 'US', code: '94105' },
  { country: 'DE', code: '10115' },
  { country: 'GB', code: 'SW1A 1AA' },
  { country: 'CA', code: 'K1A 0B1' },
];
const MESSAGES = { type: 'Postal Code must be an object with a country and a code.' };
const LOOSE_CODE = /^[A-Z\d]+(?:[ -][A-Z\d]+)*$/;

function inKnownFormat({ country: { value: country }, code }: Fields): true | string {
  if (!POSTAL_COUNTRIES.includes(country)) return `Postal Code has no known format in ${country}.`;
  return standardPostalCode(country, code.value) === code.value || `Postal Code is not valid in ${country}.`;
}

/**
 * A postal code with its country. The code is validated against that country's format and normalized to it.
 */
export class PostalCode extends ValueObject('PostalCode', FIELDS, {
  normalize: ({ country, code }) => ({
    country,
    code: standardPostalCode(country.value, code.value) ?? code,
  }),
  refine: inKnownFormat,
  examples: EXAMPLES,
  messages: MESSAGES,
}) {
  /** The countries whose format is known. */
  static readonly countries: readonly string[] = POSTAL_COUNTRIES;

  /** Returns only the code, as it appears in an address. */
  override toString(): string {
    return this.code.value;
  }
}

/**
 * Like `PostalCode`, but for any country. Where the country's format is not known, it accepts letters and digits,
 * with spaces or hyphens between them.
 */
export class LoosePostalCode extends ValueObject('LoosePostalCode', FIELDS, {
  normalize: ({ country, code }) => ({
    country,
    code:
      standardPostalCode(country.value, code.value) ?? code.value.replace(/\s+/g, ' ').replace(/ ?- ?/g, '-'),
  }),
  // Stored rows hold loose codes, so a country that gets a format in a later release must stay loose here.
  refine: (fields) =>
    POSTAL_COUNTRIES.includes(fields.country.value)
      ? inKnownFormat(fields)
      : LOOSE_CODE.test(fields.code.value) ||
        'Postal Code must be letters and digits, with spaces or hyphens between them.',
  examples: EXAMPLES,
  messages: { ...MESSAGES, required: 'Postal Code cannot be empty.' },
}) {
  /** Returns only the code, as it appears in an address. */
  override toString(): string {
    return this.code.value;
  }
}
