import type { StandardSchemaV1 } from '@standard-schema/spec';
import { isDate, isRegExp } from '../../../../src/runtime/built-ins.ts';
import {
  convert,
  Notes,
  UNIT_TYPES,
  type Bound,
  type JsonSchema,
  type Keywords,
  type SchemaDocument,
} from '../schema-document.ts';

interface ValibotSchema extends StandardSchemaV1 {
  readonly type: string;
  readonly literal?: unknown;
  readonly entries?: Readonly<Record<string, ValibotSchema>>;
  readonly item?: ValibotSchema;
  readonly items?: readonly ValibotSchema[];
  readonly options?: readonly ValibotSchema[];
  readonly value?: ValibotSchema;
  readonly rest?: ValibotSchema;
  readonly wrapped?: ValibotSchema;
  readonly pipe?: readonly unknown[];
}

interface Action {
  readonly type: string;
  readonly requirement?: unknown;
}

const UNSUPPORTED = new Set('blob custom file function instance map promise set symbol'.split(' '));

const BOUNDS: Readonly<Record<string, keyof Keywords>> = {
  min_value: 'minimum',
  max_value: 'maximum',
  gt_value: 'exclusiveMinimum',
  lt_value: 'exclusiveMaximum',
};

function typeOfBound(value: unknown): string | undefined {
  if (isDate(value)) return 'date';
  return typeof value === 'number' || typeof value === 'bigint' ? typeof value : undefined;
}

/** The converter omits the bounds of dates and bigints, the flags of a pattern, and all patterns but the first. */
function rulesOf({ type, requirement }: Action): Keywords {
  if (isRegExp(requirement)) return { pattern: requirement };
  if (type === 'values') return { enum: requirement as unknown[] };
  const bound = BOUNDS[type];
  if (bound && typeOfBound(requirement)) return { [bound]: requirement as Bound };
  if (typeof requirement !== 'string') return {};
  const escaped = requirement.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
  const pattern = { starts_with: `^${escaped}`, ends_with: `${escaped}$`, includes: escaped }[type];
  return pattern ? { pattern } : {};
}

/** Pairs each schema inside a container with its JSON Schema. The converter does not report one that has a pipe. */
function partsOf(
  schema: ValibotSchema,
  json: Keywords,
): [ValibotSchema | undefined, JsonSchema | undefined][] {
  const branches = json.anyOf ?? json.oneOf ?? json.allOf;
  if (schema.wrapped) return [[schema.wrapped, schema.type.startsWith('null') ? branches?.[0] : json]];
  type Pair = ReturnType<typeof partsOf>[number];
  return [
    ...Object.entries(schema.entries ?? {}).map(([key, part]): Pair => [part, json.properties?.[key]]),
    ...(schema.items ?? []).map((part, at): Pair => [part, json.prefixItems?.[at]]),
    ...(schema.options ?? []).map((part, at): Pair => [part, branches?.[at]]),
    [schema.item ?? schema.value ?? schema.rest, json.items ?? json.additionalProperties],
  ];
}

function read(schema: StandardSchemaV1, side: 'input' | 'output', part?: ValibotSchema): SchemaDocument {
  const notes = new Notes();
  function overrideSchema(context: { valibotSchema: ValibotSchema; jsonSchema: Keywords }): undefined {
    const { valibotSchema: own, jsonSchema: json } = context;
    const { type } = own;
    if (UNSUPPORTED.has(type)) notes.add(json, { unsupported: type });
    if (type === 'date' || type === 'bigint') json.type = type;
    if (type === 'literal') json.const = own.literal;
    if (type === 'picklist') json.enum = own.options ?? [];
    if (UNIT_TYPES.has(type)) json.const = UNIT_TYPES.get(type);
    // The converter skips what `nonOptional`, `nonNullable` and `nonNullish` wrap, and `required` uses those.
    const isSkipped = type.startsWith('non_');
    if (isSkipped) notes.add(json, { output: () => read(schema, side, own.wrapped) });
    if (side === 'output') return;
    for (const [inner, innerJson] of isSkipped ? [] : partsOf(own, json)) {
      if (!inner) continue;
      notes.add(innerJson, {
        schemas: [inner],
        ...(inner.pipe && { output: () => read(schema, 'output', inner) }),
      });
    }
    notes.add(json, { schemas: [own] });
  }
  function overrideAction({
    valibotAction: action,
    jsonSchema: json,
  }: {
    valibotAction: Action;
    jsonSchema: Keywords;
  }): undefined {
    notes.add(json, { rules: [rulesOf(action)] });
    // After a transformation, only the actions tell what type the value has.
    const type =
      /^to_(number|bigint|date|boolean)$/.exec(action.type)?.[1] ??
      (BOUNDS[action.type] && typeOfBound(action.requirement));
    if (side === 'output' && type && json.type === 'string') json.type = type;
  }
  const options = {
    errorMode: 'ignore',
    overrideSchema,
    overrideAction,
    ...(part && { definitions: { part } }),
  };
  const root = convert(schema, side, options);
  // Only the whole schema has a converter, so a part is converted as one of its definitions.
  if (part)
    return { root: { $defs: (root as { $defs?: object }).$defs, $ref: '#/$defs/part' } as Keywords, notes };
  if (side === 'input') notes.add(root, { output: () => read(schema, 'output') });
  return { root, notes };
}

export function readValibot(schema: StandardSchemaV1): SchemaDocument {
  return read(schema, 'input');
}
