import { postcodeValidator, postcodeValidatorExistsForCountry } from 'postcode-validator';
import { COUNTRIES } from './country-code.ts';
import { OTHER_FORMATS } from './other-postal-formats.ts';

// The data's patterns for these take several spellings of one code, and none of them is the standard one.
const NO_STANDARD_SPELLING = ['CR', 'LB', 'NI', 'OM'];

/** True if the country's usual format comes from postcode-validator. */
export function hasPackagedFormat(country: string): boolean {
  return postcodeValidatorExistsForCountry(country) && !NO_STANDARD_SPELLING.includes(country);
}

export const POSTAL_COUNTRIES: readonly string[] = Object.freeze(
  COUNTRIES.filter((code) => hasPackagedFormat(code) || code in OTHER_FORMATS),
);

/** Countries, the place at which they divide a code (from its end if negative), and what they write there. */
const DIVISIONS: readonly (readonly [countries: string, at: number, mark: string])[] = [
  ['GB GG IM JE FK GI GS IO PN SH TC', -3, ' '],
  ['BM SV', 2, ' '],
  ['CA CZ GR IE MT SE SK', 3, ' '],
  ['NL', 4, ' '],
  ['PL', 2, '-'],
  ['JP KY', 3, '-'],
  ['PT', 4, '-'],
  ['BR IR US FM GU MH MP PR VI', 5, '-'],
  ['CL TW', 3, ''],
];

/** What is written before a code, apart from the country's ISO code. Most are older vehicle codes. */
const OTHER_PREFIXES: Readonly<Record<string, readonly string[]>> = {
  AT: ['A'],
  AX: ['FI'],
  BE: ['B'],
  CU: ['CP'],
  DE: ['D'],
  ES: ['E'],
  FI: ['AX', 'FIN'],
  FR: ['F'],
  GL: ['DK'],
  HU: ['H'],
  IT: ['I'],
  LI: ['FL'],
  LU: ['L'],
  NO: ['N'],
  OM: ['PC'],
  PT: ['P'],
  SE: ['S'],
};

/** What is part of the standard form, but is often left out. */
const IMPLIED_PREFIXES: Readonly<Record<string, string>> = {
  AD: 'AD',
  BB: 'BB',
  SV: 'CP',
  VC: 'VC',
  VG: 'VG',
};

/** A code in upper case as its country writes it, or undefined if the country has no such code. */
export function standardPostalCode(country: string, code: string): string | undefined {
  if (!POSTAL_COUNTRIES.includes(country)) return undefined;
  const compact = code.replace(country === 'BR' ? /[\s.]/g : /\s/g, '');
  const [, prefix = '', digits] = /^([A-Z]{1,3})-?(\d[\d-]*)$/.exec(compact) ?? [];
  const hasOwnPrefix =
    digits !== undefined && (prefix === country || OTHER_PREFIXES[country]?.includes(prefix));
  // Some prefixes are part of the code, as in Andorra's AD500.
  const candidates = hasOwnPrefix
    ? [digits, prefix + digits]
    : [compact, (IMPLIED_PREFIXES[country] ?? '') + compact, compact.replace(new RegExp(`^${country}-`), '')];
  // The usual format comes first, so that a format added later cannot change a stored code.
  return inPackagedFormat(country, candidates) ?? inOtherFormat(country, candidates);
}

function inPackagedFormat(country: string, candidates: readonly string[]): string | undefined {
  if (!hasPackagedFormat(country)) return undefined;
  return candidates
    .map((candidate) => divided(country, candidate))
    .find((candidate) => postcodeValidator(candidate, country));
}

// A hyphen elsewhere is kept, so the code is rejected: Poland's 00-950 is not a German code.
function divided(country: string, compact: string): string {
  const [, at, mark] = DIVISIONS.find(([countries]) => countries.includes(country)) ?? [];
  if (at === undefined) return compact;
  const [head, tail] = [compact.slice(0, at), compact.slice(at)];
  if (!tail) return compact;
  return at < 0 ? head.replace(/-$/, '') + mark + tail : head + mark + tail.replace(/^-/, '');
}

function inOtherFormat(country: string, candidates: readonly string[]): string | undefined {
  const format = OTHER_FORMATS[country];
  return format && candidates.flatMap(spellingsOf).find((spelling) => format.test(spelling));
}

/** The code itself, and the code with a space or a hyphen in each place where it could have one. */
function spellingsOf(compact: string): string[] {
  if (compact.includes('-')) return [compact, compact.replace('-', ' ')];
  const places = Array.from(compact, (_, at) => [compact.slice(0, at), compact.slice(at)]);
  return [compact, ...places.flatMap((parts) => [parts.join(' '), parts.join('-')])];
}
