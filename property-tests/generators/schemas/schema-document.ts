import type { StandardSchemaV1 } from '@standard-schema/spec';

export type Bound = number | bigint | Date;

export const NOTE = 'x-trellis-kit';

/** The JSON Schema keywords that generators read. In a note, they may hold values that JSON cannot. */
export interface Keywords {
  [NOTE]?: number;
  $ref?: string;
  allOf?: readonly JsonSchema[];
  anyOf?: readonly JsonSchema[];
  oneOf?: readonly JsonSchema[];
  not?: JsonSchema;
  /** In a note, also `date` or `bigint`. */
  type?: string | readonly string[];
  const?: unknown;
  enum?: readonly unknown[];
  default?: unknown;
  examples?: readonly unknown[];
  format?: string;
  contentEncoding?: string;
  contentMediaType?: string;
  pattern?: string | RegExp;
  /** In a note, what these parts of a URL must match. */
  protocol?: RegExp;
  hostname?: RegExp;
  /** In a note, the algorithm that a JWT must name. */
  alg?: string;
  minLength?: number;
  maxLength?: number;
  minimum?: Bound;
  maximum?: Bound;
  exclusiveMinimum?: Bound;
  exclusiveMaximum?: Bound;
  multipleOf?: number | bigint;
  properties?: Readonly<Record<string, JsonSchema>>;
  required?: readonly string[];
  additionalProperties?: JsonSchema;
  patternProperties?: Readonly<Record<string, JsonSchema>>;
  propertyNames?: JsonSchema;
  minProperties?: number;
  maxProperties?: number;
  prefixItems?: readonly JsonSchema[];
  items?: JsonSchema;
  minItems?: number;
  maxItems?: number;
}

export type JsonSchema = Keywords | boolean;

/** What a library knows about one place in a JSON Schema, and JSON cannot express. */
export interface Note {
  /** The library's own schema for this place, followed by those that it was derived from. */
  readonly schemas?: readonly StandardSchemaV1[];
  readonly rules?: readonly Keywords[];
  /** The name of a type for which there is no generator. */
  readonly unsupported?: string;
  /** For a pipe, the schema that the transformed input must satisfy. */
  readonly output?: () => SchemaDocument;
}

/** The notes of one JSON Schema. It refers to them by number, because a library may copy it through JSON. */
export class Notes {
  private readonly lists: (readonly Note[])[] = [];

  add(json: JsonSchema | undefined, note: Note): void {
    if (typeof json === 'object') json[NOTE] = this.lists.push([note, ...this.at(json)]) - 1;
  }
  /** The outermost wrapper's note comes first. */
  at(json: Keywords): readonly Note[] {
    return this.lists[json[NOTE] ?? -1] ?? [];
  }
}

export interface SchemaDocument {
  readonly root: Keywords;
  readonly notes: Notes;
}

/** Asks a library for a JSON Schema of its schema's input or output. */
export function convert(
  schema: StandardSchemaV1,
  side: 'input' | 'output',
  libraryOptions?: Record<string, unknown>,
): Keywords {
  const { jsonSchema } = schema['~standard'] as unknown as {
    readonly jsonSchema: Record<typeof side, (options: object) => Keywords>;
  };
  return jsonSchema[side]({ target: 'draft-2020-12', ...(libraryOptions && { libraryOptions }) });
}

/** The values of the types that have only one, and that JSON lacks. */
export const UNIT_TYPES: ReadonlyMap<string, unknown> = new Map([
  ['undefined', undefined],
  ['void', undefined],
  ['nan', NaN],
]);
