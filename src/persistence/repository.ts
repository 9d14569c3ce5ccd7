import type { Aggregate, IdOf } from '../domain/aggregate.ts';
import type { Specification } from '../domain/specification.ts';
import type { AsyncResult, AwaitableResult } from '../result/async-result.ts';
import type { AppError, ConflictError, DomainError, NotFoundError } from '../result/error-kinds.ts';
import type { Maybe } from '../result/maybe.ts';
import type { Abortable } from '../runtime/clock.ts';
import type { FindOptions } from './query.ts';

/** Loads and saves one type of aggregate. Each load gives a new copy. A lost connection or a time-out rejects. */
export interface Repository<A extends Aggregate> {
  getById(id: IdOf<A>, options?: Abortable): AsyncResult<A, NotFoundError>;
  findById(id: IdOf<A>, options?: Abortable): Promise<Maybe<A>>;
  /** The match with the lowest id. */
  findOne(specification: Specification<A>, options?: Abortable): Promise<Maybe<A>>;
  /** The matches, or every aggregate if no specification is given. Ties are in the order of their ids. */
  find(specification?: Specification<A>, options?: FindOptions<A>): Promise<A[]>;
  count(specification?: Specification<A>, options?: Abortable): Promise<number>;
  exists(idOrSpecification: IdOf<A> | Specification<A>, options?: Abortable): Promise<boolean>;
  /** Stores a copy and raises `version`. A duplicate or a stale copy is a conflict, a missing reference a domain error. */
  save(aggregate: A, options?: Abortable): AsyncResult<void, ConflictError | DomainError>;
  /** Deletes the aggregate with its children. It is a domain error while another aggregate refers to it. */
  delete(id: IdOf<A>, options?: Abortable): AsyncResult<void, NotFoundError | ConflictError | DomainError>;
}

/** The least that the kit asks of a repository that you write. Its methods may be plain `async` functions. */
export interface RepositoryLike<A extends Aggregate> {
  getById(id: IdOf<A>, options?: Abortable): AwaitableResult<A, AppError>;
  save(aggregate: A, options?: Abortable): AwaitableResult<unknown, AppError>;
}
