import * as fc from 'fast-check';
import type { Counts, SeededScope } from '../fakes/seeded-scope.ts';
import { mapShrinks, type Shrinks } from './shrinks.ts';

/** A generated case, and how far the counters had come once it was made. */
export interface ScopedCase<T> {
  readonly drawn: fc.Value<T>;
  readonly counts: Counts;
}

/**
 * A user's arbitrary may call `generate()` or build a fixture, and a replay skips the cases before its own.
 * So each case is drawn from rewound counters, and depends on its seed and path alone.
 */
export class ScopedCases<T> extends fc.Arbitrary<ScopedCase<T>> {
  readonly #cases: fc.Arbitrary<T>;
  readonly #scope: SeededScope;

  /** `scope` must be the running one while fast-check draws. */
  constructor(cases: fc.Arbitrary<T>, scope: SeededScope) {
    super();
    this.#cases = cases;
    this.#scope = scope;
  }

  generate(random: fc.Random, bias: number | undefined): fc.Value<ScopedCase<T>> {
    this.#scope.rewind();
    return this.#wrap(this.#cases.generate(random, bias));
  }

  canShrinkWithoutContext(_value: unknown): _value is ScopedCase<T> {
    return false;
  }

  shrink({ drawn, counts }: ScopedCase<T>): Shrinks<ScopedCase<T>> {
    this.#scope.rewind(counts);
    return mapShrinks(this.#cases.shrink(drawn.value_, drawn.context), (smaller) => this.#wrap(smaller));
  }

  #wrap(drawn: fc.Value<T>): fc.Value<ScopedCase<T>> {
    return new fc.Value({ drawn, counts: this.#scope.snapshot() }, undefined);
  }
}
