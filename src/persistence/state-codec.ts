import { isMaybe, maybeOf } from '../result/maybe-classes.ts';
import { isDate } from '../runtime/built-ins.ts';
import { hasPrivateFields } from '../runtime/private-fields.ts';
import { isPlainObject } from '../runtime/plain-object.ts';
import { show } from '../runtime/show.ts';
import type {
  ListDeclaration,
  PlainDeclaration,
  ShapeDeclaration,
  ValueDeclaration,
} from '../values/declaration.ts';
import { assertDeclaration } from '../values/create-declaration.ts';
import { parseStored } from '../values/parse.ts';
import { maskedFor } from '../values/secret.ts';
import type { Type } from '../values/type.ts';
import { isValueObject } from '../values/bases/value-class.ts';
import { fieldCopier } from './field-copier.ts';
import type { ClassOf, PrivateStateOptions } from './model-types.ts';

/** What a store keeps of an object: its listed fields, with entities as plain records. Nothing ever changes it. */
export type State = Record<string, unknown>;

/** Extracts the state of a value, and restores it. The value and its state share nothing mutable. */
export interface Codec {
  readonly take: (value: unknown) => unknown;
  readonly restore: (state: unknown) => unknown;
}

/** A class and how its state is read. */
export interface Stateful extends Partial<PrivateStateOptions<object, State>> {
  readonly type: ClassOf<object>;
}

/** The declaration of `entity(…)`. To generators and schemas it is a shape. */
export interface EntityDeclaration extends ShapeDeclaration {
  readonly entity?: Stateful;
}

/** A value that its model cannot keep. Each container adds its step to `path` on the way out. */
export class UnstorableValueError extends Error {
  path = '';
}

export function codecOf(type: Type): Codec {
  const { declaration } = type;
  switch (declaration.kind) {
    case 'shape':
      return objectCodec(declaration.fields, (declaration as EntityDeclaration).entity);
    case 'optional':
      return optionalCodec(codecOf(declaration.type));
    case 'list':
      return listCodec(declaration);
    case 'plain':
      return plainCodec(type, declaration);
    default:
      return valueCodec(type, declaration as ValueDeclaration);
  }
}

const unchanged = (state: unknown): unknown => state;

function valueCodec(type: Type, declaration: ValueDeclaration): Codec {
  const { name } = declaration;
  return {
    take(value) {
      if (value?.constructor === (type as unknown)) return value;
      if (!isValueObject(value) || value['~type'] !== name)
        throw wrongType(maskedFor(declaration, value), name);
      // A subclass, or a type with the same name and other rules, would load from a database as the model's class.
      return parsed(type, value);
    },
    restore: unchanged,
  };
}

function plainCodec(type: Type, { of }: PlainDeclaration): Codec {
  return {
    take(value) {
      if (of === 'date' ? !isDate(value) : typeof value !== of) throw wrongType(value, `a plain ${of}`);
      return parsed(type, value);
    },
    restore: of === 'date' ? (state) => new Date(state as Date) : unchanged,
  };
}

function parsed(type: Type, value: unknown): unknown {
  const result = parseStored(type, value);
  if (result.isFailure) throw new UnstorableValueError(`is refused. ${result.error.toLine()}`);
  return result.value;
}

function optionalCodec(inner: Codec): Codec {
  const through = (maybe: unknown, step: keyof Codec): unknown => {
    if (!isMaybe(maybe)) throw wrongType(maybe, 'a Maybe');
    if (maybe.isNone) return maybe;
    const value = inner[step](maybe.value);
    return value === maybe.value ? maybe : maybeOf(value);
  };
  return {
    take: (value) => through(value, 'take'),
    restore: inner.restore === unchanged ? unchanged : (state) => through(state, 'restore'),
  };
}

function listCodec({ item, min, max }: ListDeclaration): Codec {
  const inner = codecOf(item);
  return {
    take(value) {
      if (!Array.isArray(value)) throw wrongType(value, 'a list');
      if (value.length < min || value.length > max) {
        throw new UnstorableValueError(`has ${value.length} items, but its listOf takes ${min} to ${max}.`);
      }
      const items = [...(value as unknown[])];
      let index = 0;
      try {
        for (; index < items.length; index++) items[index] = inner.take(items[index]);
      } catch (thrown) {
        throw within(thrown, `[${index}]`);
      }
      return items;
    },
    restore: (state) => (state as unknown[]).map((each) => inner.restore(each)),
  };
}

/** The codec of a shape, or of a class when `stateful` is given. `tracked` names fields that the store itself keeps. */
export function objectCodec(
  types: Readonly<Record<string, Type>>,
  stateful?: Stateful,
  tracked: readonly string[] = [],
): Codec {
  const fields = Object.entries(types).map(([key, type]) => ({ key, codec: codecOf(type) }));
  const known = new Set([...Object.keys(types), ...(stateful?.transient ?? []), ...tracked]);
  const prototype = stateful && !stateful.restore ? stateful.type.prototype : undefined;
  const takeFields = fieldCopier(
    Object.prototype,
    [
      ...fields.map(({ key, codec }) => ({ key, convert: codec.take })),
      ...tracked.map((key) => ({ key, convert: unchanged })),
    ],
    (thrown, key) => within(thrown, `.${key}`),
  );
  const restoreFields = fieldCopier(
    prototype ?? Object.prototype,
    fields
      // A getter's value is stored for queries, and computed again after a load.
      .filter(({ key }) => !prototype || !isComputed(prototype, key))
      .map(({ key, codec }) => ({ key, convert: codec.restore })),
  );

  return {
    take(value) {
      const source = sourceOf(value, stateful);
      let place = 0;
      for (const key in source) {
        // Most objects have their fields in the model's order, which saves the look-up.
        if (key === fields[place]?.key) place++;
        else if (!known.has(key) && !(stateful?.restore && typeof source[key] === 'function'))
          throw within(unlisted(source[key]), `.${key}`);
      }
      return takeFields(source);
    },
    restore(state) {
      const object = restoreFields(state as State);
      return stateful?.restore ? assertRestored(stateful.restore(object), stateful.type) : object;
    },
  };
}

/** The object whose properties are the state of `value`. */
export function sourceOf(value: unknown, stateful: Stateful | undefined): State {
  if (!stateful) {
    if (isPlainObject(value)) return value;
    throw wrongType(value, 'a plain object. List a class with entity(…)');
  }
  const { type, state, restore } = stateful;
  if (value === null || value === undefined || Object.getPrototypeOf(value) !== type.prototype) {
    if (!isInstance(value, type)) throw wrongType(value, type.name);
    if (!restore) {
      throw new UnstorableValueError(
        `is a ${value.constructor.name}, which would load as a ${type.name}. Give the model a restore function.`,
      );
    }
  }
  return (state ? state(value) : value) as State;
}

export function isInstance<T extends object>(value: unknown, type: ClassOf<T>): value is T {
  return Object.prototype.isPrototypeOf.call(type.prototype, value as object);
}

export function assertRestored<T extends object>(restored: unknown, type: ClassOf<T>): T {
  if (isInstance(restored, type)) return restored;
  throw new TypeError(
    `The restore function of ${type.name} must give the object itself, but gave ${show(restored)}.`,
  );
}

/** Throws for a class whose state could not be fully restored. */
export function assertStateful({ type, state, restore }: Stateful, owner: string): void {
  assertDeclaration(
    !state || Boolean(restore),
    owner,
    'it has a state function, so it needs a restore function too',
  );
  assertDeclaration(
    Boolean(restore) || !hasPrivateFields(type.prototype),
    owner,
    `${type.name} has #private members, which a copy would lack. Add { state, restore }: a function that reads its state, and one that rebuilds it`,
  );
}

function isComputed(prototype: object | null, key: string): boolean {
  if (prototype === null) return false;
  const property = Object.getOwnPropertyDescriptor(prototype, key);
  if (!property) return isComputed(Object.getPrototypeOf(prototype) as object | null, key);
  return 'get' in property && property.set === undefined;
}

function unlisted(value: unknown): UnstorableValueError {
  return new UnstorableValueError(
    typeof value === 'function'
      ? 'holds a function, which cannot be stored. Make it a method, or give the model a restore function.'
      : 'is not in the model, so it would be lost. List it with its type, or name it under transient.',
  );
}

function wrongType(value: unknown, expected: string): UnstorableValueError {
  return new UnstorableValueError(`is ${show(value)}, but the model declares ${expected}.`);
}

function within(thrown: unknown, step: string): unknown {
  if (thrown instanceof UnstorableValueError) thrown.path = step + thrown.path;
  return thrown;
}
