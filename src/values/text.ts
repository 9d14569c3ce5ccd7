import { grouped, MAX_TEXT_LENGTH } from './limits.ts';
import { breaks, isEmpty, refuse, type Reading, type Worded } from './reading.ts';

interface TextRules extends Worded {
  readonly trim?: boolean;
  readonly maxLength?: number;
  readonly normalize?: (text: string) => string;
}

// Under the u flag a surrogate pair is one character, so only a lone half is in this range.
const UNSTORABLE = /[\0\ud800-\udfff]/u;

/** Trims, bounds and normalizes text. Whatever a type then does runs on bounded text that every store can keep. */
export function readText(input: string, reading: Reading, rules: TextRules): string | undefined {
  let text = rules.trim === false ? input : input.trim();
  const maxLength = rules.maxLength ?? MAX_TEXT_LENGTH;
  if (rules.normalize && text) {
    // Normalizing may shorten text, so only the general limit applies before it.
    if (isLongerThan(text, Math.max(maxLength, MAX_TEXT_LENGTH))) return isTooLong(reading, rules, maxLength);
    if (!isStorable(text, reading, rules.label)) return undefined;
    text = rules.normalize(text);
    if (rules.trim !== false) text = text.trim();
  }
  if (isLongerThan(text, maxLength)) return isTooLong(reading, rules, maxLength);
  if (!(rules.trim === false ? text.trim() : text)) return isEmpty(reading, rules);
  return isStorable(text, reading, rules.label) ? text : undefined;
}

export function isTooLong(reading: Reading, rules: Worded, limit: number): undefined {
  return breaks(reading, rules, 'maxLength', `must be at most ${characters(limit)}`);
}

export function characters(count: number): string {
  return `${grouped(count)} character${count === 1 ? '' : 's'}`;
}

export function isStorable(text: string, reading: Reading, label: string): boolean {
  const found = UNSTORABLE.exec(text)?.[0];
  if (found === undefined) return true;
  const what = found === '\0' ? 'a NUL character' : 'a broken Unicode character (a lone surrogate)';
  refuse(reading, `${label} cannot contain ${what}.`);
  return false;
}

/** Compares a length in code points with a limit, and counts only when the UTF-16 length cannot tell. */
export function isLongerThan(text: string, limit: number): boolean {
  if (text.length <= limit) return false;
  return text.length > 2 * limit || [...text].length > limit;
}
