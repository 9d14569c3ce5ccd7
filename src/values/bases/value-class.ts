import type { Result } from '../../result/result.ts';
import type { ValidationError } from '../../result/validation-error.ts';
import { brand, brandOf } from '../../runtime/brand.ts';
import { sameContent } from '../../runtime/same-content.ts';
import { show } from '../../runtime/show.ts';
import type { ValueDeclaration } from '../declaration.ts';
import { assertDeclaration } from '../create-declaration.ts';
import { defineType } from '../parse.ts';
import {
  READER,
  readerOf,
  readSafely,
  addThrownIssue,
  createParseContext,
  type Reader,
} from '../parse-context.ts';
import { hasSecret, makeSecret, withoutMessage } from '../secret.ts';
import type { CreateOptions, StandardProps, Type } from '../type.ts';

/** The members that every value object has. */
export interface Value<Name extends string = string> {
  /** The declared name, which distinguishes two types that have the same content. */
  readonly '~type': Name;
  /** Returns true if `other` has the same type and the same content. */
  equals(other: Value<Name> | null | undefined): boolean;
  toString(): string;
}

/**
 * The instance type of the class that a static method was called on, or `Base` if the method was detached
 * from its class.
 */
export type InstanceOf<Class, Base> = Class extends { readonly prototype: infer Instance extends Base }
  ? Instance
  : Base;

/** The class that a function such as `RequiredString` returns for you to extend. */
export interface ValueClass<Instance, Input, Declared extends ValueDeclaration = ValueDeclaration> {
  /** Do not call the constructor. Use `create` or `tryCreate`. */
  new (useCreate: never): Instance;
  readonly prototype: Instance;
  readonly declaration: Declared;
  readonly '~standard': StandardProps<Input | Instance, Instance>;
  /** Parses any input and returns a Result. It never throws, and works when detached from its class. */
  readonly tryCreate: {
    <Class>(
      this: Class,
      input: unknown,
      options?: CreateOptions,
    ): Result<InstanceOf<Class, Instance>, ValidationError>;
    (this: void, input: unknown): Result<Instance, ValidationError>;
  };
  /** Parses input that is known to be valid, and throws if it is not. */
  readonly create: {
    <Class>(this: Class, input: Input | Instance, options?: CreateOptions): InstanceOf<Class, Instance>;
    (this: void, input: Input | Instance): Instance;
  };
}

// Shared, because `derive` can extend a class from another installed copy of the package.
const PARSED = Symbol.for('trellis-kit.parsed');
const CONTENT_READER = Symbol('content reader');

/** The run-time root of all value objects. */
export class ValueBase {
  declare readonly '~type': string;

  constructor(token: unknown) {
    if (token !== PARSED) {
      const { name } = new.target;
      throw new TypeError(`new ${name}(…) would skip its rules. Use ${name}.create or ${name}.tryCreate.`);
    }
  }
  equals(other: unknown): boolean {
    return sameContent(this, other);
  }
}

brand(ValueBase.prototype, 'value-object');
Object.defineProperty(ValueBase, PARSED, { value: true });

/** False for a class from a copy of the package that is too old to share the constructor's token. */
export function isDerivable(type: object): boolean {
  return PARSED in type;
}

export function isValueObject(value: unknown): value is Value {
  return brandOf(value) === 'value-object';
}

/** A value object's class, which `defineValueClass` has made a type. */
export function typeOfValue(value: Value): Type {
  return value.constructor as unknown as Type;
}

export type Constructor<Content = never> = new (token: unknown, content: Content) => ValueBase;

/** Makes `Base` a type. `read` returns the content of valid input, which is the constructor's second argument. */
export function defineValueClass<Content>(
  Base: Constructor<Content>,
  declaration: ValueDeclaration,
  read: Reader<Content>,
): void {
  const { label, name } = declaration;
  if (declaration.kind === 'string' && declaration.secret) makeSecret(Base.prototype as object);
  const typeOf = perClass((Class: Constructor<Content>): Type =>
    defineType(declaration, (input, context) => {
      try {
        const content = read(input, context, label);
        return content === undefined ? undefined : Object.freeze(new Class(PARSED, content));
      } catch (thrown) {
        return addThrownIssue(context, hasSecret(declaration) ? withoutMessage(thrown, name) : thrown, label);
      }
    }),
  );
  Object.defineProperty(Base.prototype, '~type', { value: declaration.name });
  Object.defineProperties(Base, { name: { value: declaration.name }, declaration: { value: declaration } });
  for (const member of ['tryCreate', 'create', '~standard'] as const) {
    defineStatic(Base, member, (Class) => typeOf(Class)[member]);
  }
  defineStatic(Base, READER, (Class) => readerOf(typeOf(Class)));
  defineStatic(Base, CONTENT_READER, () => read);
  assertExamples(declaration, read);
}

/** The `read` that a value object class was defined with. */
export function contentReaderOf(type: Type): Reader {
  return (type as Type & { [CONTENT_READER]: Reader })[CONTENT_READER];
}

/** A static member that belongs to whichever subclass it is read from, and so still works once detached. */
export function defineStatic<Class extends object>(
  Base: Class,
  key: PropertyKey,
  get: (Class: Class) => unknown,
): void {
  Object.defineProperty(Base, key, {
    configurable: true,
    get(this: Class) {
      return get(this);
    },
  });
}

/** Computes something once for each subclass. */
export function perClass<Class extends object, T>(compute: (Class: Class) => T): (Class: Class) => T {
  const known = new WeakMap<Class, T>();
  return (Class) => {
    let value = known.get(Class);
    if (value === undefined) known.set(Class, (value = compute(Class)));
    return value;
  };
}

function assertExamples(declaration: ValueDeclaration, read: Reader): void {
  for (const example of declaration.examples ?? []) {
    // Read as a stored value, so that an example does not expire.
    const context = createParseContext(undefined, true);
    readSafely(read, example, context, declaration.label);
    const [issue] = context.issues;
    assertDeclaration(
      !issue,
      declaration.name,
      `its example ${show(example)} is refused (${issue?.message})`,
    );
  }
}
