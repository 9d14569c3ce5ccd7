import type { Aggregate, IdOf } from '../domain/aggregate.ts';
import type { AsyncResult } from '../result/async-result.ts';
import type { ConflictError, DomainError, NotFoundError } from '../result/error-kinds.ts';
import type { Maybe } from '../result/maybe.ts';
import type { Abortable } from '../runtime/clock.ts';

/** Loads and saves one type of aggregate. */
export interface Repository<A extends Aggregate> {
  getById(id: IdOf<A>, options?: Abortable): AsyncResult<A, NotFoundError>;
  findById(id: IdOf<A>, options?: Abortable): Promise<Maybe<A>>;
  save(aggregate: A, options?: Abortable): AsyncResult<void, ConflictError | DomainError>;
  delete(id: IdOf<A>, options?: Abortable): AsyncResult<void, NotFoundError | ConflictError | DomainError>;
}
