const FULL_WIDTH = /[\uff01-\uff5e]/g;
// Arabic-Indic and Persian digits. Each set starts at a multiple of 16.
const OTHER_DIGITS = /[\u0660-\u0669\u06f0-\u06f9]/g;
// A Japanese keyboard types a long vowel mark or a minus sign for the hyphen key.
const DASHES = /[\p{Pd}\u2212\u30fc\uff70]/gu;

/** Replaces what other keyboards type for ASCII characters, and removes invisible marks that come with a paste. */
export function withAsciiForms(text: string): string {
  return text
    .replace(FULL_WIDTH, (wide) => wide.normalize('NFKC'))
    .replace(OTHER_DIGITS, (digit) => String(digit.charCodeAt(0) % 16))
    .replace(DASHES, '-')
    .replace(/\p{Cf}/gu, '');
}
