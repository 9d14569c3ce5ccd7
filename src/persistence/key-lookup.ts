import { conditionOf, junction } from '../domain/condition.ts';
import { unwrapOptional } from '../domain/field-values.ts';
import { isPlainObject } from '../runtime/plain-object.ts';
import { show } from '../runtime/show.ts';
import type { ModelMapping, Stored } from './mapping.ts';
import { queryOf, type Query } from './query.ts';
import { cellOf, type Column } from './table.ts';

/** The query for the aggregate that has these values for a unique key. Throws unless they are exactly one key's. */
export function keyQueryOf(mapping: ModelMapping, values: unknown): Query {
  if (!isPlainObject(values))
    throw new TypeError(
      `findByKey takes the fields of a unique key, such as { email }, not ${show(values)}.`,
    );
  const names = Object.keys(values);
  const given = names.map((name) => mapping.table.fieldAt(name.split('.'))?.columns);
  const wanted = given.includes(undefined) ? undefined : pathsOf(given.flatMap((columns) => columns ?? []));
  const keys = mapping.uniqueKeys.filter(({ columns }) => pathsOf(columns) === wanted);
  if (!keys.length) throw noSuchKey(mapping, names);

  const parts = names.map((name) => {
    const value = unwrapOptional(values[name]);
    if (value === undefined) throw noValue(name);
    return conditionOf({ eq: value }, name.split('.'), 1);
  });
  const query: Query = {
    ...queryOf(undefined),
    condition: junction('and', parts),
    foldedColumns: keys.flatMap(({ columns }) => columns.filter(({ role }) => role === 'folded')),
  };
  mapping.checkQuery(query);
  // Only now is each value known to have its field's type.
  for (const [place, name] of names.entries()) {
    const depth = name.split('.').length;
    const absent = given[place]?.find((column) => cellOf(column, values[name], depth) === null);
    if (absent) throw noValue(absent.path.join('.'));
  }
  return query;
}

/** The same for any order of the same fields, and for a column and its folded twin. */
function pathsOf(columns: readonly Column[]): string {
  const paths = columns.filter(({ role }) => role !== 'presence').map(({ path }) => JSON.stringify(path));
  return [...new Set(paths)].sort().join();
}

function noValue(name: string): TypeError {
  return new TypeError(`findByKey needs a value for ${name}. Any number of aggregates can have none.`);
}

function noSuchKey({ name, uniqueKeys }: ModelMapping, names: readonly string[]): TypeError {
  // A model's keys do not depend on the stored state.
  const known = new Set(uniqueKeys.map((key) => show(key.fieldsOf({} as Stored))));
  return new TypeError(
    `findByKey cannot look up ${name} by ${show(names)}: its model has no such unique key. Its keys are: ${[...known].join(', ') || 'none'}. For other fields, use findOne.`,
  );
}
