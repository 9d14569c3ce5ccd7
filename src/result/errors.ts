import { BaseError, checkStatus, isError, type AppErrorOptions, type KindDefaults } from './base-error.ts';
import { combineErrors, type Combined } from './combined-error.ts';
import { errorFromJson } from './error-json.ts';
import type { AppError } from './error-kinds.ts';
import { ValidationError } from './validation-error.ts';

/** Makes errors of one kind. */
export type ErrorFactory<Kind extends string> = (
  detail: string,
  options?: AppErrorOptions,
) => BaseError<Kind>;

// The first two have members of their own, and the last two are keys of `matchError`.
const RESERVED_KINDS = ['validation', 'combined', 'success', 'failure'];

function define<Kind extends string>(kind: Kind, { code, status }: KindDefaults): ErrorFactory<Kind> {
  if (!kind || RESERVED_KINDS.includes(kind)) {
    throw new TypeError(
      `"${kind}" cannot be the name of an error kind. Taken are: ${RESERVED_KINDS.join(', ')}.`,
    );
  }
  if (typeof code !== 'string' || !code)
    throw new TypeError(`The error kind "${kind}" needs a code, as text.`);
  const defaults = { code, status: checkStatus(status) };
  return (detail, options) => new BaseError(kind, defaults, detail, options);
}

/** Makes, combines and reads errors. */
export const Errors = {
  /** Refused input (400). Add more fields with `.and(field, detail)`. Without a field, it is about the whole input. */
  validation: (detail: string, field = '', options?: AppErrorOptions): ValidationError =>
    new ValidationError([{ field, details: [detail] }], options),
  /** A request that cannot be read (400). */
  badRequest: define('badRequest', { code: 'bad.request.error', status: 400 }),
  /** Nobody is signed in (401). */
  unauthorized: define('unauthorized', { code: 'unauthorized.error', status: 401 }),
  /** The actor may not do this (403). */
  forbidden: define('forbidden', { code: 'forbidden.error', status: 403 }),
  /** The thing does not exist (404). */
  notFound: define('notFound', { code: 'not.found.error', status: 404 }),
  /** A duplicate, or a change that lost a race (409). */
  conflict: define('conflict', { code: 'conflict.error', status: 409 }),
  /** A business rule says no (422). */
  domain: define('domain', { code: 'domain.error', status: 422 }),
  /** Too many calls (429). */
  rateLimit: define('rateLimit', { code: 'rate.limit.error', status: 429 }),
  /** A fault in the program (500). */
  unexpected: define('unexpected', { code: 'unexpected.error', status: 500 }),
  /** A dependency is down (503). */
  serviceUnavailable: define('serviceUnavailable', { code: 'service.unavailable.error', status: 503 }),

  /** A factory for a kind of your own, or for a built-in kind with another code or status. */
  define,

  /** One error for many: a validation error if all are, else a flat `combined` error. */
  combine: <E extends BaseError>(errors: readonly E[]): Combined<E> => combineErrors(errors) as Combined<E>,

  /** True for an error made by any installed copy of the package. */
  isError: (value: unknown): value is AppError => isError(value),

  /** Rebuilds an error from its JSON form. It throws a TypeError for anything else. */
  fromJSON: (json: unknown): AppError => errorFromJson(json) as AppError,
} as const;

/** The default outcome of `try`: an unexpected error that keeps what was thrown as its cause. */
export function fromThrown(thrown: unknown): BaseError<'unexpected'> {
  const message = thrown instanceof Error ? thrown.message : typeof thrown === 'string' ? thrown : '';
  return Errors.unexpected(message || 'An unexpected error occurred.', { cause: thrown });
}
