import { monotonicFactory } from 'ulid';
import { v4, v7 } from 'uuid';

/** Where `generate()` gets new ids. */
export interface IdSource {
  uuid(version: 4 | 7): string;
  ulid(): string;
}

// Kept on globalThis so that ids declared with another copy of the package are scoped too.
const SCOPE = Symbol.for('trellis-kit.id-scope');
const holder = globalThis as { [SCOPE]?: () => IdSource | undefined };

// The library would look for `crypto` on `window`, which server-side shims often define without it.
const randomFraction = (): number => (crypto.getRandomValues(new Uint8Array(1))[0] as number) / 256;

let nextUlid: (() => string) | undefined;

// Both libraries keep ids in order within one millisecond.
const randomIds: IdSource = {
  uuid: (version) => (version === 4 ? v4() : v7()),
  ulid: () => (nextUlid ??= monotonicFactory(randomFraction))(),
};

export function currentIdSource(): IdSource {
  return holder[SCOPE]?.() ?? randomIds;
}

/** Lets the test kit supply seeded ids. `find` gives the source of the running scope, or undefined outside one. */
export function scopeIds(find: () => IdSource | undefined): void {
  const earlier = holder[SCOPE];
  holder[SCOPE] = () => find() ?? earlier?.();
}
