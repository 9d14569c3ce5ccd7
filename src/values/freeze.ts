import { isMaybe, maybeOf } from '../result/presence.ts';
import { isPlainObject } from '../runtime/plain-object.ts';

// Object.freeze does not stop a Date's setters, so a frozen Date gets a prototype on which they throw.
const FROZEN_DATE = Object.create(Date.prototype) as object;
for (const name of Object.getOwnPropertyNames(Date.prototype).filter((key) => key.startsWith('set'))) {
  Object.defineProperty(FROZEN_DATE, name, {
    value(): never {
      throw new TypeError(
        'This Date is part of a value object and cannot change. Copy it with new Date(date).',
      );
    },
  });
}

/** A copy of a parsed value that cannot change at any level. Value objects inside it are shared. */
export function frozenCopy(value: unknown): unknown {
  if (Array.isArray(value)) return Object.freeze(value.map(frozenCopy));
  if (value instanceof Date) return Object.freeze(Object.setPrototypeOf(new Date(value), FROZEN_DATE));
  if (isMaybe(value)) return value.isSome ? maybeOf(frozenCopy(value.value)) : value;
  if (!isPlainObject(value)) return value;
  return Object.freeze(
    Object.fromEntries(Object.entries(value).map(([key, field]) => [key, frozenCopy(field)])),
  );
}
