import { isPlainObject } from './plain-object.ts';

/** What `JSON.stringify` would write for a value, one level down. A `toJSON` must call it on what it wraps. */
export function jsonOf(value: unknown): unknown {
  const holder = value as { toJSON?: unknown } | null | undefined;
  return typeof holder?.toJSON === 'function' ? (holder as { toJSON(): unknown }).toJSON() : value;
}

/** The JSON form of a parsed value, at every level. */
export function deepJsonOf(value: unknown): unknown {
  const json = jsonOf(value);
  if (Array.isArray(json)) return json.map(deepJsonOf);
  if (!isPlainObject(json)) return json;
  return Object.fromEntries(Object.entries(json).map(([key, field]) => [key, deepJsonOf(field)]));
}
