import type { StandardSchemaV1 } from '@standard-schema/spec';
import { confirm } from './confirm.ts';
import { readArkType } from './libraries/arktype.ts';
import { readValibot } from './libraries/valibot.ts';
import { adviceForUnreadableZod, adviceForZodException, readZod } from './libraries/zod.ts';
import { convert, Notes, type SchemaDocument } from './schema-document.ts';
import type { SchemaNode } from './schema-node.ts';
import { toNode } from './to-node.ts';

const READERS = new Map([
  ['zod', readZod],
  ['valibot', readValibot],
  ['arktype', readArkType],
]);

const HINTS = new Map([
  ['arktype', 'Rules can be read from arktype 2.1.28 or later'],
  ['valibot', 'Or wrap it in `toStandardJsonSchema` from @valibot/to-json-schema 1.5 or later'],
]);

/** A schema's rules, or a sentence about why they cannot be read. */
export type Reading = { readonly node: SchemaNode } | { readonly node?: undefined; readonly hint: string };

const readings = new WeakMap<StandardSchemaV1, Reading>();

function documentOf(schema: StandardSchemaV1): SchemaDocument {
  const plain = (): SchemaDocument => ({ root: convert(schema, 'input'), notes: new Notes() });
  const reader = READERS.get(schema['~standard'].vendor);
  if (!reader) return plain();
  try {
    return reader(schema);
  } catch (thrown) {
    // The readers pass options that another version, or a precompiled schema, may not take.
    try {
      return plain();
    } catch {
      // Without the options, a converter also throws for what the reader can handle, such as a Date.
      throw thrown;
    }
  }
}

function read(schema: StandardSchemaV1): Reading {
  const standard = schema['~standard'];
  const isZod = standard.vendor === 'zod';
  if (!('jsonSchema' in standard)) {
    const hint = isZod ? adviceForUnreadableZod(schema) : HINTS.get(standard.vendor);
    return { hint: hint ?? 'Rules can be read only from a schema that has `~standard.jsonSchema`' };
  }
  try {
    const node = toNode(documentOf(schema));
    return { node: { ...node, schemas: [schema, ...node.schemas], validators: [schema] } };
  } catch (thrown) {
    const message = String(thrown).replace(/\.$/, '');
    const advice = isZod ? adviceForZodException(message) : undefined;
    return { hint: `Converting it to JSON Schema threw ${message}${advice ? `. ${advice}` : ''}` };
  }
}

export function readSchema(schema: StandardSchemaV1): Reading {
  const reading = readings.get(schema) ?? read(schema);
  readings.set(schema, reading);
  return reading;
}

/** A schema for one required place in another schema, so that input for it can be generated on its own. */
export function schemaOfNode(node: SchemaNode): StandardSchemaV1 {
  function validate(input: unknown): StandardSchemaV1.Result<unknown> {
    const answer = confirm(node, input);
    if (input === undefined) return { issues: [{ message: 'It is required.' }] };
    if ('issues' in answer) return { issues: answer.issues.map((message) => ({ message })) };
    return { value: answer.kind === 'accepted' ? answer.value : input };
  }
  const vendor = node.schemas[0]?.['~standard'].vendor ?? 'nested';
  const schema: StandardSchemaV1 = { '~standard': { version: 1, vendor, validate } };
  readings.set(schema, { node: { ...node, validators: [schema] } });
  return schema;
}
