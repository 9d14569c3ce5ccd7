import * as fc from 'fast-check';
import { POSTCODE_REGEXES } from 'postcode-validator/lib/cjs/postcode-regexes.js';
import { PostalCode } from 'trellis-kit/primitives';
import { expect, test } from 'vitest';
import { OTHER_FORMATS } from './other-postal-formats.ts';
import { hasPackagedFormat } from './postal-format.ts';
import { outcome } from './test-support/value-or-message.ts';

test.each([
  ['us', '941051234', '94105-1234'],
  ['US', '94105\u20131234', '94105-1234'],
  ['GB', 'sw1a1aa', 'SW1A 1AA'],
  ['GB', 'm1\u00a0 1ae', 'M1 1AE'],
  ['CA', 'k1a-0b1', 'K1A 0B1'],
  ['IE', 'd02x285', 'D02 X285'],
  ['NL', '1012ab', '1012 AB'],
  ['SE', 'SE-11455', '114 55'],
  ['PL', '00950', '00-950'],
  ['JP', '1000001', '100-0001'],
  ['BR', '01310100', '01310-100'],
  ['IN', '110 001', '110001'],
  ['CL', '832-0000', '8320000'],
  ['LU', 'L-1009', '1009'],
  ['AD', 'ad 500', 'AD500'],
  ['DE', '01067', '01067'],
])('in %s, %j is written %s', (country, code, standard) => {
  expect(outcome(PostalCode, { country, code })).toBe(standard);
});

test.each([
  ['AR', '1425', '1425'],
  ['AR', '1425ABC', '1425ABC'],
  ['AR', 'C1425ABC', 'C1425ABC'],
  ['CR', '10101', '10101'],
  ['CR', '101011234', '10101-1234'],
  ['CR', '1000', '1000'],
  ['GB', 'gir0aa', 'GIR 0AA'],
  ['GB', 'BFPO 61', 'BFPO 61'],
  ['GB', 'bfpo1234', 'BFPO 1234'],
  ['GB', 'BF1 3AA', 'BF1 3AA'],
  ['AS', '96799-1234', '96799-1234'],
  ['PW', '96939', '96939'],
  ['PW', '969401234', '96940-1234'],
  ['BH', '101', '101'],
  ['LI', '9498', '9498'],
  ['KH', '120101', '120101'],
  ['PY', '001001', '001001'],
  ['EG', '4460232', '4460232'],
  ['MM', '0505001', '0505001'],
  ['MN', '14200-0013', '14200-0013'],
  ['SA', '11564-2345', '11564-2345'],
  ['KR', '110-110', '110-110'],
  ['KZ', 'a10a5t4', 'A10A5T4'],
  ['LB', '20383054', '2038 3054'],
  ['LB', '1107', '1107'],
  ['NI', '52000', '52000'],
  ['OM', '133', '133'],
  ['OM', 'PC 133', '133'],
  ['PE', 'Lima 23', 'LIMA 23'],
  ['PE', 'CALLAO 2', 'CALLAO 2'],
  ['SO', 'JH09010', 'JH 09010'],
  ['SV', '1101', 'CP 1101'],
  ['SH', 'TDCU1ZZ', 'TDCU 1ZZ'],
  ['MU', '742CU001', '742CU001'],
  ['HN', 'CM1102', 'CM1102'],
  ['VE', '1010-A', '1010-A'],
  ['TT', '120110', '120110'],
  ['LC', 'LC05201', 'LC05 201'],
  ['MS', 'MSR1110', 'MSR 1110'],
  ['KN', 'KN0101', 'KN0101'],
  ['AQ', 'BIQQ 1ZZ', 'BIQQ 1ZZ'],
  ['DE', 'D-10115', '10115'],
  ['FR', 'F-75001', '75001'],
  ['AT', 'A-1010', '1010'],
  ['LI', 'FL-9490', '9490'],
  ['FI', 'FIN-00100', '00100'],
  ['GL', 'DK-3900', '3900'],
  ['JP', '〒１００－０００１', '100-0001'],
  ['JP', '100\u30fc0001', '100-0001'],
  ['JP', '100\u22120001', '100-0001'],
  ['IR', '۱۱۹۳۶-۱۲۳۴۵', '11936-12345'],
  ['EG', '١١٥١١', '11511'],
  ['US', '\u202a94105\u202c', '94105'],
  ['NL', 'NL-1012 AB', '1012 AB'],
  ['AD', '500', 'AD500'],
  ['BB', '11000', 'BB11000'],
  ['VG', '1110', 'VG1110'],
  ['BR', '01.310-100', '01310-100'],
])('in %s, the older, newer or special code %j is accepted as %s', (country, code, standard) => {
  expect(outcome(PostalCode, { country, code })).toBe(standard);
  expect(outcome(PostalCode, { country, code: standard })).toBe(standard);
});

test.each([
  ['AR', '142', 'Postal Code is not valid in AR.'],
  ['CR', '101', 'Postal Code is not valid in CR.'],
  ['GB', 'GIR 0AB', 'Postal Code is not valid in GB.'],
  ['DE', 'F-75001', 'Postal Code is not valid in DE.'],
  ['US', '9410', 'Postal Code is not valid in US.'],
  ['DE', '00-950', 'Postal Code is not valid in DE.'],
  ['DE', 'FR-75001', 'Postal Code is not valid in DE.'],
  ['GB', 'SW1A', 'Postal Code is not valid in GB.'],
  ['AE', '00000', 'Postal Code has no known format in AE.'],
  ['DE', 1067, 'Postal Code must be text, since a number loses its leading zeros.'],
  ['NG', ' ', 'Postal Code cannot be empty.'],
])('in %s, %j is rejected: %s', (country, code, message) => {
  expect(outcome(PostalCode, { country, code })).toBe(message);
});

test('the same digits in two countries are two codes', () => {
  const inCountry = (country: string) => PostalCode.create({ country, code: '10115' });
  expect(inCountry('DE').equals(inCountry('US'))).toBe(false);
  expect(JSON.stringify(inCountry('DE'))).toBe('{"country":"DE","code":"10115"}');
});

test('in every country, each code that the data allows has one spelling, however it is spaced', async () => {
  const packaged = [...POSTCODE_REGEXES].filter(
    ([country]) => PostalCode.countries.includes(country) && hasPackagedFormat(country),
  );
  const formats = [...packaged, ...Object.entries(OTHER_FORMATS)];
  expect(new Set(formats.map(([country]) => country)).size).toBe(PostalCode.countries.length);
  for (const [country, { source }] of formats) {
    const codes = fc.stringMatching(new RegExp(source.replace('(?!0)\\d{4}', '[1-9]\\d{3}'))).filter(Boolean);
    const hasOneSpelling = fc.asyncProperty(codes, async (code) => {
      const postalCode = PostalCode.create({ country, code });
      expect(outcome(PostalCode, postalCode.toJSON())).toBe(postalCode.code.value);
      expect(outcome(PostalCode, { country, code: code.replace(/[\s-]/g, '') })).toBe(postalCode.code.value);
    });
    await fc.assert(hasOneSpelling, { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns! / 5) });
  }
});
