import type { StandardJSONSchemaV1 } from '@standard-schema/spec';
import { deepJsonOf } from '../runtime/json.ts';
import { CURRENCY_PLACES, MOST_CURRENCY_PLACES } from './currencies.ts';
import type { Declaration, MoneyDeclaration, PlainDeclaration, StringDeclaration } from './declaration.ts';
import { MAX_TEXT_LENGTH, MONEY_DIGITS } from './limits.ts';
import type { Type } from './type.ts';

/** A JSON Schema, as plain data. */
export type JsonSchema = Record<string, unknown>;

/** `input` describes what a client sends, and `output` what `JSON.stringify` writes. */
export type Direction = 'input' | 'output';

const DIALECTS = new Map([
  ['draft-2020-12', 'https://json-schema.org/draft/2020-12/schema'],
  ['draft-07', 'http://json-schema.org/draft-07/schema#'],
  ['openapi-3.0', undefined],
]);

const PLAIN: Record<PlainDeclaration['of'], JsonSchema> = {
  string: { type: 'string', maxLength: MAX_TEXT_LENGTH },
  number: { type: 'number' },
  boolean: { type: 'boolean' },
  date: { type: 'string', format: 'date-time' },
};

interface Request {
  readonly direction: Direction;
  readonly target: string;
}

export function toJsonSchemaFor(declaration: Declaration, direction: Direction, target: string): JsonSchema {
  if (!DIALECTS.has(target)) {
    throw new TypeError(
      `There is no JSON Schema target "${target}". There are: ${[...DIALECTS.keys()].join(', ')}.`,
    );
  }
  return defined({ $schema: DIALECTS.get(target), ...schemaOf(declaration, { direction, target }) });
}

function schemaOf(declaration: Declaration, request: Request): JsonSchema {
  const schema = rulesOf(declaration, request);
  if (!('name' in declaration)) return defined(schema);
  // An example is input, and only these kinds write it as JSON just as it was given.
  const isVerbatim = ['string', 'int', 'enum'].includes(declaration.kind) && !declaration.normalize;
  const examples =
    isVerbatim && request.target !== 'openapi-3.0' ? deepJsonOf(declaration.examples) : undefined;
  return defined({ title: declaration.name, ...schema, examples });
}

function rulesOf(declaration: Declaration, request: Request): JsonSchema {
  switch (declaration.kind) {
    case 'string':
      return stringRules(declaration);
    case 'uuid': {
      const pattern = declaration.version && `^.{14}${declaration.version}.{4}[89abAB]`;
      return {
        type: 'string',
        format: 'uuid',
        pattern,
        not: { enum: ['00000000-0000-0000-0000-000000000000'] },
      };
    }
    case 'ulid':
      return { type: 'string', pattern: '^[0-7][0-9A-HJKMNP-TV-Z]{25}$', not: { enum: ['0'.repeat(26)] } };
    case 'int': {
      const { min = Number.MIN_SAFE_INTEGER, max = Number.MAX_SAFE_INTEGER, nonZero } = declaration;
      return { type: 'integer', minimum: min, maximum: max, not: nonZero ? { enum: [0] } : undefined };
    }
    case 'decimal':
      return decimalRules(declaration.precision - declaration.scale, declaration.scale, declaration, request);
    case 'enum':
      return { type: 'string', enum: [...declaration.values] };
    case 'date':
      return { type: 'string', format: declaration.withTime ? 'date-time' : 'date' };
    case 'money':
      return moneyRules(declaration, request);
    case 'composite':
    case 'shape':
      return objectRules(declaration.fields, request);
    case 'optional': {
      const present = schemaOf(declaration.type.declaration, request);
      if (request.target !== 'openapi-3.0') return { anyOf: [present, { type: 'null' }] };
      return { ...present, nullable: true, enum: present.enum && [...(present.enum as unknown[]), null] };
    }
    case 'list': {
      const { item, min, max } = declaration;
      return {
        type: 'array',
        items: schemaOf(item.declaration, request),
        minItems: min || undefined,
        maxItems: max,
      };
    }
    case 'plain':
      return PLAIN[declaration.of];
    case 'schema':
      return foreignRules(declaration.schema['~standard'], request);
  }
}

function stringRules({
  minLength = 1,
  maxLength = MAX_TEXT_LENGTH,
  pattern,
  format,
}: StringDeclaration): JsonSchema {
  const portable = pattern && portablePattern(pattern);
  const description = pattern && !portable ? `Matches ${String(pattern)}.` : undefined;
  return {
    type: 'string',
    minLength: Math.max(minLength, 1),
    maxLength,
    pattern: portable,
    format,
    description,
  };
}

/** JSON Schema patterns have no flags and are read as Unicode. One that would mean something else there is left out. */
function portablePattern({ source, flags }: RegExp): string | undefined {
  if (/[ims]/.test(flags)) return undefined;
  try {
    return new RegExp(source, 'u').source;
  } catch {
    return undefined;
  }
}

type Bounds = Pick<MoneyDeclaration, 'min' | 'max'>;

/** Bounds on a number in text have no keyword, so they are given in words. */
function decimalRules(
  wholeDigits: number,
  scale: number,
  { min, max }: Bounds,
  request: Request,
): JsonSchema {
  const sign = min !== undefined && Number(min) >= 0 ? '' : '-?';
  const whole = wholeDigits ? `[0-9]{1,${wholeDigits}}` : '0';
  const text = { type: 'string', pattern: `^${sign}${whole}${scale ? `(\\.[0-9]{1,${scale}})?` : ''}$` };
  const words = [min !== undefined && `At least ${min}.`, max !== undefined && `At most ${max}.`].filter(
    Boolean,
  );
  const description = words.join(' ') || undefined;
  if (request.direction === 'output' || request.target === 'openapi-3.0') return { ...text, description };
  const number = defined({ type: 'number', minimum: min && Number(min), maximum: max && Number(max) });
  return { anyOf: [text, number], description };
}

function moneyRules(declaration: MoneyDeclaration, request: Request): JsonSchema {
  const { currency } = declaration;
  const places = CURRENCY_PLACES.get(currency ?? '');
  const amount = decimalRules(
    MONEY_DIGITS - (places ?? 0),
    places ?? MOST_CURRENCY_PLACES,
    declaration,
    request,
  );
  return {
    type: 'object',
    properties: {
      amount: defined(amount),
      currency: currency ? { type: 'string', enum: [currency] } : { type: 'string', pattern: '^[A-Z]{3}$' },
    },
    required: currency && request.direction === 'input' ? ['amount'] : ['amount', 'currency'],
  };
}

function objectRules(fields: Readonly<Record<string, Type>>, request: Request): JsonSchema {
  const entries = Object.entries(fields);
  const required = entries.filter(([, type]) => isRequired(type, request)).map(([key]) => key);
  return {
    type: 'object',
    properties: Object.fromEntries(entries.map(([key, type]) => [key, schemaOf(type.declaration, request)])),
    required: required.length ? required : undefined,
    additionalProperties: request.direction === 'output' ? false : undefined,
  };
}

function isRequired(type: Type, { direction }: Request): boolean {
  if (type.declaration.kind === 'optional') return direction === 'output';
  if (type.declaration.kind !== 'schema') return true;
  const absent = type.tryCreate(undefined);
  return absent.isFailure || (direction === 'output' && absent.value !== undefined);
}

/** A schema that cannot describe itself allows anything, and so does one whose references would point astray here. */
function foreignRules(
  standard: Partial<StandardJSONSchemaV1.Props>,
  { direction, target }: Request,
): JsonSchema {
  const own = { ...standard.jsonSchema?.[direction]({ target }), $schema: undefined };
  return JSON.stringify(own).includes('"$ref":"#') ? {} : own;
}

function defined(schema: JsonSchema): JsonSchema {
  return Object.fromEntries(Object.entries(schema).filter(([, value]) => value !== undefined));
}
