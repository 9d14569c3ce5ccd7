import { brandOf } from './brand.ts';

/** Deep equality in which the kit's own values compare by what they hold, whichever copy of the package made them. */
export function sameContent(left: unknown, right: unknown): boolean {
  return same(left, right, []);
}

function same(left: unknown, right: unknown, parents: readonly (readonly [object, object])[]): boolean {
  if (Object.is(left, right)) return true;
  if (typeof left !== 'object' || typeof right !== 'object' || left === null || right === null) return false;
  if (parents.some(([a, b]) => a === left && b === right)) return true;
  if (sortOf(left) !== sortOf(right)) return false;
  if (left instanceof Date) return Object.is(left.getTime(), (right as Date).getTime());
  const within = [...parents, [left, right] as const];
  const mine = contentOf(left);
  const theirs = contentOf(right);
  const keys = Object.keys(mine);
  return (
    keys.length === Object.keys(theirs).length &&
    keys.every((key) => Object.hasOwn(theirs, key) && same(mine[key], theirs[key], within))
  );
}

function sortOf(value: object): unknown {
  const brand = brandOf(value);
  if (brand === 'value-object') return `${brand} ${(value as { '~type': string })['~type']}`;
  if (brand && brand !== 'entity') return brand;
  return Object.getPrototypeOf(value) ?? Object.prototype;
}

function contentOf(value: object): Record<string, unknown> {
  if (value instanceof Set || value instanceof Map) return { items: [...value] };
  if (value instanceof Error) return { ...value, message: value.message };
  if (value instanceof RegExp || value instanceof URL) return { text: String(value) };
  return value as Record<string, unknown>;
}
