import { BaseError, type ErrorOptions } from './base-error.ts';

/** What is wrong with one field. */
export interface FieldError {
  readonly field: string;
  readonly details: readonly string[];
}

const DEFAULTS = { code: 'validation.error', status: 400 };

/** Input that was refused, field by field. Its `detail` is every message, in order. */
export class ValidationError extends BaseError<'validation'> {
  declare readonly fieldErrors: readonly FieldError[];

  constructor(fieldErrors: Iterable<FieldError>, options?: ErrorOptions) {
    const merged = mergeFields(fieldErrors);
    const detail = merged.map(({ details }) => details.join(' ')).join(' ');
    super('validation', DEFAULTS, detail, options, { fieldErrors: merged });
  }

  /** A new error that also holds `detail` for `field`. */
  and(field: string, detail: string): ValidationError {
    return new ValidationError([...this.fieldErrors, { field, details: [detail] }], this);
  }

  /** One entry a message: `email: Email address is not valid.` */
  toList(): string[] {
    return this.fieldErrors.flatMap(({ field, details }) =>
      details.map((detail) => (field ? `${field}: ${detail}` : detail)),
    );
  }

  /** The entries of `toList` on one line. */
  toLine(): string {
    return this.toList()
      .join(' ')
      .replace(/[\n\r\u0085\u2028\u2029]+/g, ' ');
  }

  /** The messages by field, as a form shows them. */
  toRecord(): Record<string, string[]> {
    return Object.fromEntries(this.fieldErrors.map(({ field, details }) => [field, [...details]]));
  }

  override toString(): string {
    return `${this.kind}: ${this.toLine()}`;
  }
}

function mergeFields(fieldErrors: Iterable<FieldError>): readonly FieldError[] {
  const byField = new Map<string, Set<string>>();
  for (const { field, details } of fieldErrors) {
    let known = byField.get(field);
    if (!known) byField.set(field, (known = new Set()));
    for (const detail of details) {
      if (typeof detail !== 'string' || typeof field !== 'string') {
        throw new TypeError('The detail and the field of a validation error must be text.');
      }
      known.add(detail);
    }
  }
  const merged: FieldError[] = [];
  for (const [field, details] of byField)
    merged.push(Object.freeze({ field, details: Object.freeze([...details]) }));
  return Object.freeze(merged);
}
