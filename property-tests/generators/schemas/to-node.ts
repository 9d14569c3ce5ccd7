import { sameContent } from '../../../src/runtime/same-content.ts';
import { once } from '../recipes/recipe.ts';
import { isCyclic, resolve } from './references.ts';
import type { JsonSchema, Keywords, Note, SchemaDocument } from './schema-document.ts';
import { countsOf, partsOf, valuesOf, type Entries, type SchemaNode, type Structure } from './schema-node.ts';

/** How often a value follows a recursive reference. It goes deeper only if a schema has no value that shallow. */
const DEPTHS = [3, 6, 12];

const SCALARS = ['string', 'number', 'integer', 'bigint', 'date'] as const;

const never = (problem: string): Structure => ({ kind: 'never', problem });

/** A JSON Schema as the list of keyword sets that must all hold. */
interface Flattened {
  readonly rules: Keywords[];
  readonly notes: Note[];
  depth: number;
  isRecursive: boolean;
}

function hasNoValue(structure: Structure, rules: readonly Keywords[]): boolean {
  if (structure.kind === 'object')
    return structure.fields.some(({ node, isRequired }) => isRequired && node.isEmpty);
  if (structure.kind !== 'array') return structure.kind === 'never';
  return partsOf(structure)
    .slice(0, countsOf(rules, 'Items').min)
    .some((part) => part.isEmpty);
}

/** The types that all rules allow, or undefined if none of them names a type. */
function typesOf(rules: readonly Keywords[]): string[] | undefined {
  const lists = valuesOf(rules, 'type').map((type) => [type].flat());
  const allows = (list: readonly string[], type: string): boolean =>
    list.includes(type) || (type === 'integer' && list.includes('number'));
  if (lists.length === 0) return undefined;
  return [...new Set(lists.flat())].filter((type) => lists.every((list) => allows(list, type)));
}

function listedValues(rules: readonly Keywords[]): unknown[] | undefined {
  const lists = [
    ...valuesOf(rules, 'enum'),
    ...rules.filter((each) => 'const' in each).map((each) => [each.const]),
  ];
  return lists[0]?.filter((value) => lists.every((list) => list.some((each) => sameContent(each, value))));
}

function unrolled({ root, notes }: SchemaDocument, maxDepth: number): SchemaNode {
  const known = new Map<JsonSchema, SchemaNode[]>();

  function flatten(json: JsonSchema, into: Flattened): void {
    if (typeof json === 'boolean') return void into.rules.push(json ? {} : { not: {} });
    const own = notes.at(json);
    into.rules.push(json, ...own.flatMap((note) => note.rules ?? []));
    into.notes.push(...own);
    if (json.$ref !== undefined) {
      const isLoop = isCyclic(root, json.$ref);
      const target = resolve(root, json.$ref);
      into.isRecursive ||= isLoop;
      if (target === undefined) into.notes.push({ unsupported: `reference ${json.$ref}` });
      else if (!isLoop || ++into.depth <= maxDepth) flatten(target, into);
    }
    // A member of an intersection cannot confirm a value alone: a strict object would reject the other's fields.
    for (const member of json.allOf ?? []) {
      const start = into.notes.length;
      flatten(member, into);
      into.notes.push(...into.notes.splice(start).map((note) => ({ ...note, schemas: [] })));
    }
  }

  function nodeOf(all: readonly JsonSchema[], depth: number): SchemaNode {
    const [only] = all;
    if (all.length !== 1 || only === undefined) return build(all, depth);
    const byDepth = known.get(only) ?? [];
    known.set(only, byDepth);
    return (byDepth[depth] ??= build(all, depth));
  }

  /** `shared` are the rules that stand beside the union of which this is a branch. */
  function build(all: readonly JsonSchema[], depth: number, shared: readonly Keywords[] = []): SchemaNode {
    const flat: Flattened = { rules: [...shared], notes: [], depth, isRecursive: false };
    const validators = all.flatMap((json) => {
      const start = flat.notes.length;
      flatten(json, flat);
      return flat.notes
        .slice(start)
        .flatMap((note) => note.schemas ?? [])
        .slice(0, 1);
    });
    const { rules } = flat;
    const structure = structureOf(flat);
    const output = flat.notes.find((note) => note.output)?.output;
    return simplified({
      ...structure,
      rules,
      schemas: flat.notes.flatMap((note) => note.schemas ?? []),
      validators: shared.some((each) => each.properties ?? each.anyOf ?? each.oneOf) ? [] : validators,
      output: output && once(() => toNode(output())),
      isEmpty: hasNoValue(structure, rules),
      isRecursive: flat.isRecursive || partsOf(structure).some((part) => part.isRecursive),
    });
  }

  function structureOf({ rules, notes: own, depth }: Flattened): Structure {
    const unsupported = own.find((note) => note.unsupported)?.unsupported;
    if (unsupported)
      return { kind: 'unsupported', problem: `there is no generator for its type (${unsupported})` };
    if (depth > maxDepth) return never('it contains itself without end');
    if (valuesOf(rules, 'not').some((not) => not === true || (not && Object.keys(not).length === 0)))
      return never('it allows no value');

    const at = rules.findIndex((each) => each.anyOf ?? each.oneOf);
    if (at >= 0) {
      const { anyOf, oneOf, ...rest } = rules[at] ?? {};
      const shared = rules.with(at, anyOf && oneOf ? { ...rest, oneOf } : rest);
      return unionOf((anyOf ?? oneOf ?? []).map((branch) => build([branch], depth, shared)));
    }
    const values = listedValues(rules);
    const types = typesOf(rules);
    if (values?.length === 0 || types?.length === 0) return never('its rules contradict each other');
    if (values) return { kind: 'values', values };
    if (types && types.length > 1) return unionOf(types.map((type) => build([{ type }], depth, rules)));

    const type = types?.[0] ?? (valuesOf(rules, 'properties').length > 0 ? 'object' : undefined);
    if (type === 'object') return objectOf(rules, depth);
    if (type === 'array') return arrayOf(rules, depth);
    if (type === 'null') return { kind: 'values', values: [null] };
    if (type === 'boolean') return { kind: 'values', values: [false, true] };
    return { kind: SCALARS.find((kind) => kind === type) ?? 'any' };
  }

  function objectOf(rules: readonly Keywords[], depth: number): Structure {
    const required = new Set(valuesOf(rules, 'required').flat());
    const declared = valuesOf(rules, 'properties').flatMap((properties) => Object.keys(properties));
    const fields = [...new Set([...declared, ...required])].map((key) => {
      const all = rules.flatMap(({ properties = {}, additionalProperties: other }) =>
        Object.hasOwn(properties, key) ? [properties[key] ?? true] : other ? [other] : [],
      );
      return { key, node: nodeOf(all, depth), isRequired: required.has(key) };
    });

    // A key is always a string, and the library's schema for it may expect a number.
    function entriesOf(key: readonly JsonSchema[], value: readonly JsonSchema[]): Entries {
      const keyOf = (type: string): SchemaNode =>
        build([...valuesOf(rules, 'propertyNames'), ...key], depth, [{ type }]);
      const asString = keyOf('string');
      return {
        key: { ...(asString.isEmpty ? keyOf('number') : asString), validators: [] },
        value: nodeOf(value, depth),
      };
    }
    const others = valuesOf(rules, 'additionalProperties').filter((json) => typeof json === 'object');
    const entries = [
      ...valuesOf(rules, 'patternProperties')
        .flatMap((patterns) => Object.entries(patterns))
        .map(([pattern, value]) => entriesOf([{ pattern }], [value])),
      ...(others.length > 0 ? [entriesOf([], others)] : []),
    ];
    // An object that only tolerates unknown keys gets none.
    const isUseful = ({ key, value }: Entries): boolean =>
      !key.isEmpty && !value.isEmpty && (value.kind !== 'any' || fields.length === 0);
    return { kind: 'object', fields, entries: entries.filter(isUseful) };
  }

  function arrayOf(rules: readonly Keywords[], depth: number): Structure {
    const length = Math.max(0, ...valuesOf(rules, 'prefixItems').map((items) => items.length));
    const itemAt = (at: number): SchemaNode =>
      nodeOf(
        rules.flatMap(({ prefixItems, items }) => prefixItems?.[at] ?? items ?? []),
        depth,
      );
    const isTuple = length > 0 && valuesOf(rules, 'items').length === 0;
    const prefix = Array.from({ length }, (_, at) => itemAt(at));
    return { kind: 'array', prefix, item: isTuple ? nodeOf([false], depth) : itemAt(length) };
  }

  return nodeOf([root], 0);
}

function unionOf(all: readonly SchemaNode[]): Structure {
  const branches = all.filter((branch) => !branch.isEmpty);
  return branches.length > 0 ? { kind: 'union', branches } : never('none of its alternatives allows a value');
}

/** Turns a union with null into a nullable node, a union of literals into their values, and one branch into itself. */
function simplified(node: SchemaNode): SchemaNode {
  if (node.kind !== 'union') return node;
  const isNull = (branch: SchemaNode): boolean =>
    branch.kind === 'values' && branch.values.every((value) => value === null);
  const branches = node.branches.filter((branch) => !isNull(branch));
  const isNullable = node.branches.some((branch) => isNull(branch) || branch.isNullable);
  const [first] = branches;
  if (!first) return { ...node, kind: 'values', values: [null] };
  if (branches.length === 1) {
    const { schemas, validators, output = first.output, isRecursive } = node;
    return {
      ...first,
      schemas: [...schemas, ...first.schemas],
      validators: validators.length > 0 ? validators : first.validators,
      output,
      isNullable,
      isRecursive,
    };
  }
  const values = branches.flatMap((branch) => (branch.kind === 'values' ? branch.values : []));
  const isListed = branches.every((branch) => branch.kind === 'values');
  return isListed ? { ...node, kind: 'values', values, isNullable } : { ...node, branches, isNullable };
}

export function toNode(document: SchemaDocument): SchemaNode {
  return DEPTHS.slice(1).reduce(
    (node, depth) => (node.isEmpty ? unrolled(document, depth) : node),
    unrolled(document, DEPTHS[0] ?? 0),
  );
}
