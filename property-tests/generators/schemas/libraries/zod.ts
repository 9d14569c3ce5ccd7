import type { StandardSchemaV1 } from '@standard-schema/spec';
import {
  convert,
  Notes,
  UNIT_TYPES,
  type Bound,
  type Keywords,
  type Note,
  type SchemaDocument,
} from '../schema-document.ts';

interface Definition {
  readonly type?: string;
  readonly check?: string;
  readonly checks?: readonly { readonly _zod: { readonly def: Definition } }[];
  readonly format?: string;
  readonly pattern?: RegExp;
  readonly protocol?: RegExp;
  readonly hostname?: RegExp;
  readonly alg?: string;
  readonly value?: Bound;
  readonly inclusive?: boolean;
  readonly values?: readonly unknown[];
  readonly out?: ZodSchema;
}

interface ZodSchema extends StandardSchemaV1 {
  readonly _zod: {
    readonly def: Definition;
    readonly parent?: ZodSchema;
    readonly version: { readonly major: number; readonly minor: number };
  };
}

interface Registry {
  get(schema: ZodSchema): Keywords | undefined;
}

/**
 * zod writes a schema's metadata over its JSON Schema, although it only documents: a Date may claim to be a string.
 * So the converter gets none, and `hintsOf` keeps the part that helps to pass a refinement.
 */
const NO_METADATA: Registry = { get: () => undefined };

const UNSUPPORTED = new Set(['custom', 'file', 'function', 'map', 'promise', 'set', 'symbol']);

const BIGINT_FORMATS: Readonly<Record<string, Keywords>> = {
  int64: { minimum: -(2n ** 63n), maximum: 2n ** 63n - 1n },
  uint64: { minimum: 0n, maximum: 2n ** 64n - 1n },
};

/** zod's JSON Schema omits the bounds of dates and bigints, the flags of a pattern, and all formats but the last. */
function rulesOf(definition: Definition): Keywords {
  const { check, format = '', pattern, protocol, hostname, alg, value, inclusive } = definition;
  if (check === 'string_format')
    return {
      format,
      ...(pattern && { pattern }),
      ...(protocol && { protocol }),
      ...(hostname && { hostname }),
      ...(alg && { alg }),
    };
  if (check === 'bigint_format') return BIGINT_FORMATS[format] ?? {};
  if (value === undefined) return {};
  if (check === 'greater_than') return inclusive ? { minimum: value } : { exclusiveMinimum: value };
  if (check === 'less_than') return inclusive ? { maximum: value } : { exclusiveMaximum: value };
  return check === 'multiple_of' && typeof value === 'bigint' ? { multipleOf: value } : {};
}

function hintsOf(schema: ZodSchema): Keywords {
  const { __zod_globalRegistry: registry } = globalThis as { __zod_globalRegistry?: Registry };
  const { examples, format, pattern } = registry?.get(schema) ?? {};
  return { ...(examples && { examples }), ...(format && { format }), ...(pattern && { pattern }) };
}

function noteOf(schema: ZodSchema): Note {
  const { def } = schema._zod;
  const { type = '', out } = def;
  const schemas: ZodSchema[] = [];
  for (let each: ZodSchema | undefined = schema; each; each = each._zod.parent) schemas.push(each);
  if (UNSUPPORTED.has(type)) return { schemas, unsupported: type };
  if (out && out._zod.def.type !== 'transform') return { schemas, output: () => readZod(out) };

  const rules = [def, ...(def.checks ?? []).map((check) => check._zod.def)].map(rulesOf);
  if (type === 'date' || type === 'bigint') rules.push({ type });
  if (type === 'literal') rules.push({ enum: def.values ?? [] });
  if (UNIT_TYPES.has(type)) rules.push({ const: UNIT_TYPES.get(type) });
  return { schemas, rules };
}

export function readZod(schema: StandardSchemaV1): SchemaDocument {
  const notes = new Notes();
  function override({ zodSchema, jsonSchema }: { zodSchema: ZodSchema; jsonSchema: Keywords }): void {
    // zod writes a bigint literal as a number, and cannot serialize a bigint that is a `catch` value.
    if (zodSchema._zod.def.type === 'literal') {
      delete jsonSchema.const;
      delete jsonSchema.enum;
      delete jsonSchema.type;
    }
    if ('default' in jsonSchema) jsonSchema.default = true;
    // zod 4.6 goes on to rewrite a record's numeric keys as a pattern without their bounds, but not in a note.
    const { propertyNames } = jsonSchema;
    delete jsonSchema.propertyNames;
    notes.add(jsonSchema, { rules: [{ ...hintsOf(zodSchema), ...(propertyNames && { propertyNames }) }] });
    notes.add(jsonSchema, noteOf(zodSchema));
  }
  return {
    root: convert(schema, 'input', { unrepresentable: 'any', metadata: NO_METADATA, override }),
    notes,
  };
}

const MINI_FLOOR = 'A zod/mini schema needs zod 4.3 or later';

/** What to do about a schema that has no `~standard.jsonSchema`. */
export function adviceForUnreadableZod(schema: StandardSchemaV1): string {
  const { major, minor } = (schema as Partial<ZodSchema>)._zod?.version ?? { major: 3, minor: 0 };
  if (major === 3 || (major === 4 && minor < 2))
    return `This schema is from zod ${major === 3 ? 3 : `4.${minor}`}, and rules can be read from zod 4.2 or later`;
  return major === 4 && minor === 2 ? MINI_FLOOR : 'Wrap a zod/mini schema in `z.toJSONSchema`';
}

/** Names the version of zod whose converter no longer throws this. */
export function adviceForZodException(message: string): string | undefined {
  if (/Non-representable type encountered/.test(message)) return MINI_FLOOR;
  return /serialize a BigInt|Dynamic catch values/.test(message)
    ? 'A bigint default, or a `catch` function that reads its argument, needs zod 4.5 or later'
    : undefined;
}

/** zod's `validate` returns a promise both for an async rule and for a rule that throws. This returns the exception. */
export function thrownByZod(schema: StandardSchemaV1, input: unknown): { thrown: unknown } | undefined {
  try {
    (schema as { safeParse?: (input: unknown) => unknown }).safeParse?.(input);
  } catch (thrown) {
    if (!String(thrown).includes('Encountered Promise')) return { thrown };
  }
  return undefined;
}
