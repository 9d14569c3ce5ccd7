import { expect, test } from 'vitest';
import { hasActiveQuery, type PgClient } from './pg-client.ts';

test.for<[string, object, boolean]>([
  ['a current pg, while it runs', { _activeQuery: {} }, true],
  ['a current pg, after an error', { _activeQuery: null }, false],
  ['pg 8.11, while it runs', { activeQuery: {} }, true],
  ['pg 8.11, after an error', { activeQuery: null }, false],
  ['a pg that has neither field', {}, true],
])('finds the active statement of %s', ([, fields, expected]) => {
  expect(hasActiveQuery({ readyForQuery: false, ...fields } as PgClient)).toBe(expected);
});
