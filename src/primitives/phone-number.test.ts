import {
  getCountries,
  getCountryCallingCode,
  getExampleNumber,
  parsePhoneNumberFromString,
} from 'libphonenumber-js';
import examples from 'libphonenumber-js/mobile/examples';
import * as fc from 'fast-check';
import { shape } from 'trellis-kit';
import { PhoneNumber } from 'trellis-kit/primitives';
import { expect, test } from 'vitest';
import { parseStored } from '../values/parse.ts';
import { outcome } from './test-support/value-or-message.ts';

const stored = (value: string) => parseStored(PhoneNumber, value).unwrap() as PhoneNumber;

test.each([
  ['+44 020 7946 0123', '+442079460123'],
  ['+49 030 1234567', '+49301234567'],
  ['+7 8 495 123 45 67', '+74951234567'],
  ['+1 1 415 555 0101', '+14155550101'],
  ['+36 (06) 1 234 5678', '+3612345678'],
  ['+375 8 029 491 19 11', '+375294911911'],
  ['+54 011 15 2345 6789', '+5491123456789'],
  ['+55 0 21 11 96123 4567', '+5511961234567'],
])('%s loses its trunk prefix, and is %s', (input, value) => {
  expect(outcome(PhoneNumber, input)).toBe(value);
});

test.each([
  ['+39 06 6982 0123', '+390669820123'],
  ['+378 0549 886377', '+3780549886377'],
  ['+225 01 23 45 6789', '+2250123456789'],
  ['+7 812 123 45 67', '+78121234567'],
  ['+7 800 123 45 67', '+78001234567'],
  ['+375 8 801 123 4567', '+3758011234567'],
])('%s keeps the digits that belong to the number, and is %s', (input, value) => {
  expect(outcome(PhoneNumber, input)).toBe(value);
});

test.each([
  ['+6837012', '+6837012'],
  ['+690 3101', '+6903101'],
  ['+290 8999', '+2908999'],
  ['+47 02800', '+4702800'],
  ['+81（0）3－1234－5678', '+81312345678'],
  ['+81 3\u30fc1234\u22125678', '+81312345678'],
  ['+49 30/1234567', '+49301234567'],
  ['＋８１ ３ １２３４ ５６７８', '+81312345678'],
  ['+٩٦٦ ٥١ ٢٣٤ ٥٦٧٨', '+966512345678'],
  ['+۹۸ ۹۱۲ ۳۴۵ ۶۷۸۹', '+989123456789'],
])('%s is accepted as %s', (input, value) => {
  expect(outcome(PhoneNumber, input)).toBe(value);
});

test.each(['+683701', '+4412345', '+3312345', '+44 20 7946 0123/4'])('%s is rejected', (input) => {
  expect(PhoneNumber.tryCreate(input).isFailure).toBe(true);
});

test("every country's example is read as libphonenumber-js reads it, with and without a trunk prefix", () => {
  let compared = 0;
  for (const country of getCountries()) {
    const example = getExampleNumber(country, examples)!;
    const code = `+${example.countryCallingCode}`;
    const prefixed = ['0', '1', '8', '06', '80'].map(
      (prefix) => `${code} ${prefix} ${example.nationalNumber}`,
    );
    for (const input of [example.formatInternational(), `${code} ${example.formatNational()}`, ...prefixed]) {
      const theirs = parsePhoneNumberFromString(input);
      if (!theirs?.isValid() || theirs.number.length > 16) continue;
      expect(outcome(PhoneNumber, input), input).toBe(theirs.number);
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(2 * getCountries().length);
});

const anyNumber = fc
  .tuple(
    fc.constantFrom(...new Set(getCountries().map((country) => getCountryCallingCode(country)))),
    fc.constantFrom('', '0', '00', '1', '8', '06', '80'),
    fc.stringMatching(/^\d{4,11}$/),
  )
  .map((parts) => `+${parts.join('')}`);

test('any number that libphonenumber-js finds valid has the same value, and a value parses to itself', async () => {
  const property = fc.property(anyNumber, (input) => {
    const theirs = parsePhoneNumberFromString(input);
    const ours = PhoneNumber.tryCreate(input).valueOr(undefined)?.value;
    if (ours) expect(outcome(PhoneNumber, ours)).toBe(ours);
    if (!theirs?.isValid() || theirs.number.length > 16) return;
    // For a few inputs, the library changes its own output when it parses that again.
    if (parsePhoneNumberFromString(theirs.number)?.number === theirs.number) expect(ours).toBe(theirs.number);
  });
  await fc.assert(property, { numRuns: 2000 });
});

test('a stored number keeps its trunk prefix, also when the instance is parsed again', () => {
  const loaded = stored('+4402079460123');
  expect(loaded.value).toBe('+4402079460123');
  expect(shape({ phone: PhoneNumber }).create({ phone: loaded }).phone.value).toBe('+4402079460123');
  expect(PhoneNumber.create(loaded.value).value).toBe('+442079460123');
});

test('a stored number with a trunk prefix equals the same number without one', () => {
  const [loaded, typed] = [stored('+4402079460123'), PhoneNumber.create('+44 020 7946 0123')];
  expect([loaded.equals(typed), typed.equals(loaded)]).toEqual([true, true]);
  expect(loaded.equals(PhoneNumber.create('+442079460124'))).toBe(false);
  expect(typed).toStrictEqual(PhoneNumber.create('+442079460123'));
});
