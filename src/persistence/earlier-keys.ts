import { junction, negation, type Condition, type FieldPath } from '../domain/condition.ts';
import { valueAt } from '../domain/field-values.ts';
import { canHaveEarlierForm, earlierFormOf } from '../values/earlier-form.ts';
import type { Mapping, ModelMapping, Stored } from './mapping.ts';
import type { WriteRejection } from './store-errors.ts';
import { storedTypeAt } from './stored-field.ts';
import { follow, type Column } from './table.ts';

/** A row that matches `condition` has one of an aggregate's keys, so the save must be rejected. */
export interface EarlierKey {
  readonly condition: Condition;
  readonly rejection: WriteRejection;
}

/** The unique keys that can have an earlier form. Undefined if none can and the id cannot, as in most models. */
export function correctedKeysOf(
  mapping: Pick<ModelMapping, 'table' | 'uniqueKeys' | 'storedType'>,
): Mapping['correctedKeys'] {
  const isCorrected = ({ valueKind, path }: Column): boolean =>
    valueKind === 'text' && canHaveEarlierForm(storedTypeAt(mapping, path));
  const keys = mapping.uniqueKeys.filter(({ columns }) => columns.some(isCorrected));
  return keys.length || isCorrected(mapping.table.owner) ? keys : undefined;
}

/**
 * The id and the unique keys of an aggregate as an earlier release would have stored them, where that differs.
 * An index cannot tell that the two forms are one value.
 */
export function earlierKeysOf(mapping: Mapping, stored: Stored, isNew: boolean): EarlierKey[] {
  const keys: EarlierKey[] = [];
  const earlierId = isNew ? earlierFormOf(stored.id) : stored.id;
  if (earlierId !== stored.id) {
    keys.push({ condition: hasEitherForm(stored, ['id']), rejection: { reason: 'duplicate-id' } });
  }
  for (const key of mapping.correctedKeys ?? []) {
    if (!hasEarlierForm(key.columns, stored) || key.keyOf(stored) === undefined) continue;
    const parts = key.columns
      .filter(({ role }) => role !== 'presence')
      .map(({ path }) => hasEitherForm(stored, path));
    keys.push({
      condition: junction('and', [...parts, negation({ op: 'in', path: ['id'], values: [stored.id] })]),
      rejection: { reason: 'duplicate-key', fields: key.fieldsOf(stored) },
    });
  }
  return keys;
}

function hasEarlierForm(columns: readonly Column[], stored: Stored): boolean {
  return columns.some(({ valueKind, path }) => {
    const value = valueKind === 'text' ? follow(stored, path) : undefined;
    return earlierFormOf(value) !== value;
  });
}

function hasEitherForm(stored: Stored, path: FieldPath): Condition {
  const value = valueAt(stored, path);
  return { op: 'in', path, values: [value, earlierFormOf(value)] };
}
