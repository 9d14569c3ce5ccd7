import { junction, type Condition, type FieldPath } from '../domain/condition.ts';
import { contentOf, declarationOf, valueAt } from '../domain/field-values.ts';
import { Errors } from '../result/errors.ts';
import { failure, success } from '../result/result-classes.ts';
import type { Result } from '../result/result.ts';
import type { ValidationError } from '../result/validation-error.ts';
import type { MoneyJson } from '../values/declaration.ts';
import { parseStored } from '../values/parse.ts';
import { hasSecret } from '../values/secret.ts';
import type { ModelMapping, Stored } from './mapping.ts';
import type { SortKey } from './query.ts';
import { storedTypeAt } from './stored-field.ts';

// A cursor is the sort values and the id of a page's last row, as JSON in base64url, after a checksum.
// The checksum covers the table and the order too, so that a cursor from another list is rejected. It is no signature.

const CHECKSUM_LENGTH = 8;

/** The cursors of one model in one order. */
export class Cursors {
  readonly #mapping: ModelMapping;
  readonly #keys: readonly SortKey[];

  constructor(mapping: ModelMapping, order: readonly SortKey[]) {
    this.#mapping = mapping;
    this.#keys = [...order, { path: ['id'], isDescending: false }];
    const secret = this.#keys.find(({ path }) => hasSecret(storedTypeAt(mapping, path).declaration));
    if (secret) {
      throw new TypeError(
        `Cannot page ${mapping.name} by ${secret.path.join('.')}: it is secret, and a cursor would contain it.`,
      );
    }
  }

  /** The cursor that points just past this row. */
  at(stored: Stored): string {
    const values = this.#keys.map(({ path }) => toJson(valueAt(stored, path)));
    const payload = Buffer.from(JSON.stringify(values)).toString('base64url');
    return this.#checksum(payload) + payload;
  }

  /** The condition for the rows that sort after a cursor, and its values. The cursor's own row need not exist any more. */
  after(
    cursor: unknown,
    field: string,
  ): Result<{ condition: Condition; values: unknown[] }, ValidationError> {
    const values = typeof cursor === 'string' ? this.#read(cursor) : undefined;
    if (!values) return failure(Errors.validation('The cursor is not valid for this list.', field));
    const condition = this.#keys.reduceRight<Condition>(
      (onTie, key, place) => this.#sortsAfter(key, values[place], onTie),
      junction('or', []),
    );
    return success({ condition, values });
  }

  #read(cursor: string): unknown[] | undefined {
    const payload = cursor.slice(CHECKSUM_LENGTH);
    if (cursor.slice(0, CHECKSUM_LENGTH) !== this.#checksum(payload)) return undefined;
    const inputs = parseJson(Buffer.from(payload, 'base64url').toString());
    if (!Array.isArray(inputs) || inputs.length !== this.#keys.length) return undefined;
    const values: unknown[] = [];
    for (const [place, { path }] of this.#keys.entries()) {
      const input: unknown = inputs[place];
      const parsed =
        input === null && this.#isOptional(path)
          ? success(undefined)
          : parseStored(storedTypeAt(this.#mapping, path), input);
      if (parsed.isFailure) return undefined;
      values.push(parsed.value);
    }
    return values;
  }

  #sortsAfter({ path, isDescending }: SortKey, value: unknown, onTie: Condition): Condition {
    const isNone: Condition = { op: 'isNone', path };
    // None sorts last in both directions.
    if (value === undefined) return junction('and', [isNone, onTie]);
    const op = isDescending ? 'lt' : 'gt';
    // An inclusive bound around the whole condition is a range that an index can seek to.
    const inRange = junction('and', [
      { op: `${op}e`, path, bound: value },
      junction('or', [{ op, path, bound: value }, onTie]),
    ]);
    const others: Condition[] = this.#isOptional(path) ? [isNone] : [];
    if (isMoney(value)) others.push({ op, path: [...path, 'currency'], bound: value.currency });
    return junction('or', [inRange, ...others]);
  }

  #isOptional(path: FieldPath): boolean {
    return this.#mapping.table.fieldAt(path)?.absence.column !== undefined;
  }

  #checksum(payload: string): string {
    const order = this.#keys.map(({ path, isDescending }) => [path, isDescending]);
    // Loaded at first use, because an import would slow the start of every test file.
    const { createHash } = process.getBuiltinModule('node:crypto');
    return createHash('sha256')
      .update(JSON.stringify([this.#mapping.table.name, order, payload]))
      .digest('base64url')
      .slice(0, CHECKSUM_LENGTH);
  }
}

function isMoney(value: unknown): value is MoneyJson {
  return declarationOf(value)?.kind === 'money';
}

function toJson(value: unknown): unknown {
  if (value === undefined) return null;
  return isMoney(value) ? { amount: value.amount, currency: value.currency } : contentOf(value);
}

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
