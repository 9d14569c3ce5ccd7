import { BASELINES } from './baselines.ts';
import { brandOf } from './brand.ts';
import {
  isArrayBuffer,
  isBoxedPrimitive,
  isDataView,
  isDate,
  isException,
  isMap,
  isRegExp,
  isSet,
} from './built-ins.ts';
import { isPlainObject } from './plain-object.ts';
import { hasPrivateFields } from './private-fields.ts';

/** Thrown for state that a copy would lose or share. Callers add the advice that fits them. */
export class UncopyableError extends TypeError {}

// Not followed: these never change, and an entity or an AsyncResult is not among them.
const IMMUTABLE = new Set(['value-object', 'error', 'actor', 'specification']);

// fast-check's hook for a new instance belongs to the generated object, and is no part of its state.
const CLONE_HOOK = Symbol.for('fast-check/cloneMethod');

/**
 * A deep copy that keeps prototypes, cycles and hidden properties, and runs no constructor.
 * It throws an UncopyableError that names the path to a function or to a class with `#private` fields.
 */
export function copyState<T>(value: T): T {
  return new Copier(value).copy(value) as T;
}

/** A copy of a built-in object that holds no other. */
function copyLeaf(value: object): object | undefined {
  if (isDate(value)) return new Date(value);
  if (isRegExp(value)) return new RegExp(value);
  if (value instanceof URL) return new URL(value);
  if (isArrayBuffer(value)) return value.slice(0);
  if (isDataView(value)) return structuredClone(value);
  // Called on the base type, since a Buffer's own `slice` shares its memory.
  if (ArrayBuffer.isView(value)) return Uint8Array.prototype.slice.call(value);
  return isBoxedPrimitive(value) ? (Object(value.valueOf()) as object) : undefined;
}

/** A promise, a WeakMap and the like keep their state where no copy can reach it. */
function isOpaque(value: object): boolean {
  if (isException(value) || !(Symbol.toStringTag in value)) return false;
  return /\[native code]/.test(String(value.constructor)) && !isPlainObject(value);
}

class Copier {
  readonly #copies = new Map<object, unknown>();
  readonly #path: PropertyKey[] = [];
  readonly #root: unknown;

  constructor(root: unknown) {
    this.#root = root;
  }

  copy(value: unknown): unknown {
    if (typeof value === 'function') throw this.#refusal('is a function');
    if (typeof value !== 'object' || value === null) return value;
    const brand = brandOf(value);
    if (brand && IMMUTABLE.has(brand)) return value;
    if (brand === 'maybe' && !('value' in value)) return value;
    return this.#copies.get(value) ?? this.#copyObject(value);
  }

  #copyObject(value: object): unknown {
    const leaf = copyLeaf(value);
    if (leaf) return this.#remember(value, leaf);
    const prototype = Object.getPrototypeOf(value) as object | null;
    if (Array.isArray(value) && prototype === Array.prototype) {
      const list = this.#remember(value, new Array<unknown>(value.length));
      value.forEach((item, index) => (list[index] = this.#child(index, item)));
      return list;
    }
    if (!isPlainObject(value) && hasPrivateFields(prototype)) {
      throw this.#refusal(`has #private fields in its class ${value.constructor.name}`);
    }
    const collection = this.#copyItems(value);
    // Set only now, so that filling a collection calls no method of a subclass.
    if (collection) Object.setPrototypeOf(collection, prototype);
    const copy = collection ?? this.#remember(value, Object.create(prototype) as object);
    for (const key of Reflect.ownKeys(value)) {
      if (key === CLONE_HOOK || (key === 'length' && Array.isArray(value))) continue;
      const enumerable = Object.prototype.propertyIsEnumerable.call(value, key);
      const own = (value as Record<PropertyKey, unknown>)[key];
      // decimal.js and others keep the class on each instance.
      const field = key === 'constructor' && typeof own === 'function' ? own : this.#child(key, own);
      // Assigning is several times faster, but would run an inherited setter.
      if (enumerable && !(key in copy)) (copy as Record<PropertyKey, unknown>)[key] = field;
      else Object.defineProperty(copy, key, { value: field, enumerable, writable: true, configurable: true });
    }
    const baseline = BASELINES.get(value);
    if (baseline) BASELINES.set(copy, baseline);
    return Object.isFrozen(value) ? Object.freeze(copy) : copy;
  }

  /** What a collection holds beside its fields. Undefined for any other object. */
  #copyItems(value: object): object | undefined {
    if (Array.isArray(value)) return this.#remember(value, new Array<unknown>(value.length));
    if (isSet(value)) {
      const set = this.#remember(value, new Set());
      for (const item of value) set.add(this.#child(set.size, item));
      return set;
    }
    if (isMap(value)) {
      const map = this.#remember(value, new Map());
      for (const [key, item] of value) map.set(this.#child(map.size, key), this.#child(map.size, item));
      return map;
    }
    if (isOpaque(value)) throw this.#refusal(`is a ${value.constructor.name}`);
    return undefined;
  }

  #child(step: PropertyKey, value: unknown): unknown {
    this.#path.push(step);
    const copy = this.copy(value);
    this.#path.pop();
    return copy;
  }

  #remember<T>(original: object, copy: T): T {
    this.#copies.set(original, copy);
    return copy;
  }

  #refusal(reason: string): UncopyableError {
    const root = (this.#root as object | undefined)?.constructor?.name ?? 'The value';
    const path = this.#path
      .map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`))
      .join('');
    return new UncopyableError(`${root} cannot be copied: ${path ? root + path : 'it'} ${reason}.`);
  }
}
