import { isDate } from '../../../src/runtime/built-ins.ts';
import { isValueObject } from '../../../src/values/bases/value-class.ts';
import { comparisonKey, isSecret } from '../../../src/values/secret.ts';

// Guesses at what a stored value is for. They decide only what a comparison of two runs may overlook.

/** The content of a simple value object, or the amount of money. A secret is neither a quantity nor a time. */
function unwrap(value: unknown): unknown {
  if (!isValueObject(value) || isSecret(value)) return value;
  const { value: content, amount } = value as { readonly value?: unknown; readonly amount?: unknown };
  return content ?? amount ?? value;
}

/** A string that tells two stored values apart, even if they are too long to be printed in full. */
export function keyOf(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  const content = unwrap(value);
  if (typeof content === 'string') return comparisonKey(value) + content;
  if (!ArrayBuffer.isView(value)) return comparisonKey(value);
  return comparisonKey(value) + Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('hex');
}

/** A Date, an ISO date and time, or a Unix time in seconds or milliseconds between 2001 and 2096. */
export function isTime(value: unknown): boolean {
  const content = unwrap(value);
  if (typeof content === 'string') return /^\d{4}-\d\d-\d\d[T ]\d\d:/.test(content);
  if (typeof content === 'number')
    return (content >= 1e9 && content < 4e9) || (content >= 1e12 && content < 4e12);
  return isDate(content);
}

/** For a value that `isTime` accepts. It is NaN for a string that only starts with a time. */
export function millisecondsOf(time: unknown): number {
  const content = unwrap(time);
  if (typeof content === 'string') return Date.parse(content);
  return typeof content === 'number' && content < 1e12 ? content * 1000 : Number(content);
}

/** How many UUIDs and ISO times a string holds, as a list in a text column does. */
export function countGeneratedParts(value: unknown): number {
  const parts = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|\d{4}-\d\d-\d\d[T ]\d\d:\d\d/gi;
  return typeof value === 'string' ? (value.match(parts)?.length ?? 0) : 0;
}

/** The object or array in a JSON string. Any other value is returned as it is. */
export function parseIfJson(value: unknown): unknown {
  if (typeof value !== 'string' || !/^\s*[[{]/.test(value)) return value;
  // An integer that a double cannot hold is kept as a string.
  const exact = value.replace(/"(?:[^"\\]|\\.)*"|[-+.\deE]+/g, (token) =>
    /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token,
  );
  try {
    return JSON.parse(exact);
  } catch {
    return value;
  }
}

export function isNumber(value: unknown): boolean {
  const content = unwrap(value);
  if (typeof content === 'string') return isValueObject(value) && /^-?\d+(\.\d+)?$/.test(content);
  return typeof content === 'number' || typeof content === 'bigint';
}

/** Such as 7 or `ch_7`, which a counter may have produced. */
export function isCounted(value: unknown): boolean {
  const content = unwrap(value);
  return typeof content === 'string'
    ? /^\D*\d+$/.test(content)
    : Number.isInteger(content) || typeof content === 'bigint';
}

export function isIdColumn(column: string): boolean {
  return /\.(_?id|seq|sequence)$/i.test(column);
}

export function isReferenceColumn(column: string): boolean {
  return /(Ids?|_ids?|IDs?)(\[\])?$/.test(column);
}
