import type { BaseError } from './base-error.ts';
import type { CombinedError } from './combined-error.ts';
import type { ValidationError } from './validation-error.ts';

/** What `Errors.badRequest` makes. */
export type BadRequestError = BaseError<'badRequest'>;
/** What `Errors.unauthorized` makes. */
export type UnauthorizedError = BaseError<'unauthorized'>;
/** What `Errors.forbidden` makes. */
export type ForbiddenError = BaseError<'forbidden'>;
/** What `Errors.notFound` makes. */
export type NotFoundError = BaseError<'notFound'>;
/** What `Errors.conflict` makes. */
export type ConflictError = BaseError<'conflict'>;
/** What `Errors.domain` makes. */
export type DomainError = BaseError<'domain'>;
/** What `Errors.rateLimit` makes. */
export type RateLimitError = BaseError<'rateLimit'>;
/** What `Errors.unexpected` makes. */
export type UnexpectedError = BaseError<'unexpected'>;
/** What `Errors.serviceUnavailable` makes. */
export type ServiceUnavailableError = BaseError<'serviceUnavailable'>;

/** The error type of each kind. Augment it to make a kind of your own part of `AppError`. */
export interface ErrorKinds {
  validation: ValidationError;
  badRequest: BadRequestError;
  unauthorized: UnauthorizedError;
  forbidden: ForbiddenError;
  notFound: NotFoundError;
  conflict: ConflictError;
  domain: DomainError;
  rateLimit: RateLimitError;
  unexpected: UnexpectedError;
  serviceUnavailable: ServiceUnavailableError;
  combined: CombinedError;
}

/** Any known error: the default error type of a Result. */
export type AppError = ErrorKinds[keyof ErrorKinds];

/** The kinds in an error union. */
export type KindOf<E> = E extends { readonly kind: infer Kind extends string } ? Kind : never;
