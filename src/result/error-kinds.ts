import type { BaseError } from './base-error.ts';
import type { CombinedError } from './combined-error.ts';
import type { ValidationError } from './validation-error.ts';

export type BadRequestError = BaseError<'badRequest'>;
export type UnauthorizedError = BaseError<'unauthorized'>;
export type ForbiddenError = BaseError<'forbidden'>;
export type NotFoundError = BaseError<'notFound'>;
export type ConflictError = BaseError<'conflict'>;
export type DomainError = BaseError<'domain'>;
export type RateLimitError = BaseError<'rateLimit'>;
export type UnexpectedError = BaseError<'unexpected'>;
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
