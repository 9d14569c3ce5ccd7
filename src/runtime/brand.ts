const BRAND = Symbol.for('trellis-kit.brand');

export type Brand =
  'result' | 'async-result' | 'maybe' | 'error' | 'value-object' | 'entity' | 'actor' | 'specification';

/** Marks a class so that any installed copy of the package recognises its instances, as `instanceof` cannot. */
export function brand(prototype: object, name: Brand): void {
  Object.defineProperty(prototype, BRAND, { value: name });
}

export function brandOf(value: unknown): Brand | undefined {
  return (value as { [BRAND]?: Brand } | null | undefined)?.[BRAND];
}
