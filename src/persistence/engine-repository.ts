import { isAggregate, type Aggregate } from '../domain/aggregate.ts';
import type { Content } from '../domain/field-values.ts';
import { isSpecification } from '../domain/specification.ts';
import { asyncResultOf } from '../result/async-chain.ts';
import type { AsyncResult, Awaitable } from '../result/async-result.ts';
import type { ConflictError, DomainError, NotFoundError } from '../result/error-kinds.ts';
import type { Maybe } from '../result/maybe.ts';
import { failure, isThenable, success } from '../result/result-classes.ts';
import { maybeOf } from '../result/maybe-classes.ts';
import type { Result } from '../result/result.ts';
import type { ValidationError } from '../result/validation-error.ts';
import type { Abortable } from '../runtime/clock.ts';
import { earlierFormOf } from '../values/earlier-form.ts';
import { restoreFrom, type Baseline } from './baseline.ts';
import { earlierKeysOf, type EarlierKey } from './earlier-keys.ts';
import {
  checkedQuery,
  distinct,
  findByKey,
  findPage,
  select,
  summarize,
  type Reader,
} from './engine-reads.ts';
import type { EventPublisher, Publication } from './event-publisher.ts';
import { withEventRows, type Write } from './event-table.ts';
import type { Mapping, Stored } from './mapping.ts';
import { queryOf, type FindOptions, type Query } from './query.ts';
import type { Page, PageOptions } from './read-types.ts';
import type { Repository } from './repository.ts';
import type { Call, Storage } from './storage.ts';
import { notFound, rejectionError, type WriteRejection } from './store-errors.ts';
import { CALL_OPTIONS, assertStoreOptions } from './store-options.ts';
import { accept, assertAggregate, streamOf, trackingOf, type Tracking } from './tracking.ts';
import type { Scope, Transactions } from './transactions.ts';

/** The parts of a store that its repositories share. */
export interface Engine<Tx, M extends Mapping> {
  readonly storage: Storage<Tx, M>;
  readonly transactions: Transactions<Tx>;
  readonly publisher: EventPublisher;
  /** The mappings that have an `eventTable`. */
  readonly outboxes: readonly M[];
}

type WriteError = NotFoundError | ConflictError | DomainError;
type WriteOutcome = WriteRejection | readonly Publication[];

/** The repository of every store: it saves and restores state, builds errors and publishes events. */
export class EngineRepository<Tx, M extends Mapping> implements Repository<Aggregate> {
  readonly #engine: Engine<Tx, M>;
  readonly #mapping: M;

  constructor(engine: Engine<Tx, M>, mapping: M) {
    this.#engine = engine;
    this.#mapping = mapping;
  }

  getById(id: unknown, options?: Abortable): AsyncResult<Aggregate, NotFoundError> {
    return asyncResultOf<Aggregate, NotFoundError>(
      this.#load('getById', id, options, (found) =>
        found ? success(found) : failure(notFound(this.#mapping.name, id)),
      ),
    );
  }

  findById(id: unknown, options?: Abortable): Promise<Maybe<Aggregate>> {
    return this.#load('findById', id, options, maybeOf);
  }

  async findOne(specification: unknown, options?: Abortable): Promise<Maybe<Aggregate>> {
    assertStoreOptions(options, CALL_OPTIONS, 'findOne', ['orderBy', 'offset']);
    // Null is rejected like any other invalid value, whereas undefined would match everything.
    const [first] = await this.find(specification ?? null, { limit: 1, signal: options?.signal });
    return maybeOf(first);
  }

  async find(specification?: unknown, options?: FindOptions<Aggregate>): Promise<Aggregate[]> {
    const query = checkedQuery(this.#mapping, specification, options);
    return (await this.#search(query, options?.signal)).map(restoreFrom);
  }

  findByKey(key: unknown, options?: Abortable): Promise<Maybe<Aggregate>> {
    return findByKey(this.#reader(), key, options);
  }

  findPage(
    specification: unknown,
    options: PageOptions<Aggregate>,
  ): AsyncResult<Page<unknown>, ValidationError> {
    return asyncResultOf(findPage(this.#reader(), specification, options));
  }

  select(
    fields: readonly string[],
    specification?: unknown,
    options?: FindOptions<Aggregate>,
  ): Promise<object[]> {
    return select(this.#reader(), fields, specification, options);
  }

  distinct(path: string, specification?: unknown, options?: Abortable): Promise<unknown[]> {
    return distinct(this.#reader(), path, specification, options);
  }

  summarize(paths: object, specification?: unknown, options?: Abortable): Promise<object[]> {
    return summarize(this.#reader(), paths, specification, options);
  }

  async count(specification?: unknown, options?: Abortable): Promise<number> {
    assertStoreOptions(options, CALL_OPTIONS, 'count');
    return await this.#count(specification, undefined, options);
  }

  async exists(idOrSpecification: unknown, options?: Abortable): Promise<boolean> {
    assertStoreOptions(options, CALL_OPTIONS, 'exists');
    if (isSpecification(idOrSpecification)) return (await this.#count(idOrSpecification, 1, options)) > 0;
    const { storage, transactions } = this.#engine;
    const key = this.#mapping.keyOf(idOrSpecification);
    return transactions.run(
      (call) =>
        andThen(this.#keyIn(idOrSpecification, key, call), (key) => storage.has(this.#mapping, key, call)),
      options?.signal,
    );
  }

  save(aggregate: Aggregate, options?: Abortable): AsyncResult<void, ConflictError | DomainError> {
    // A save is never rejected as not found.
    return asyncResultOf(this.#save(aggregate, options)) as AsyncResult<void, ConflictError | DomainError>;
  }

  delete(target: unknown, options?: Abortable): AsyncResult<void, WriteError> {
    return asyncResultOf(
      isAggregate(target) ? this.#deleteCopy(target, options) : this.#delete(target, options),
    );
  }

  async #load<T>(
    method: string,
    id: unknown,
    options: Abortable | undefined,
    wrap: (found: Aggregate | undefined) => T,
  ): Promise<T> {
    assertStoreOptions(options, CALL_OPTIONS, method);
    const { storage, transactions } = this.#engine;
    const key = this.#mapping.keyOf(id);
    const scope = transactions.current;
    const found = await transactions.run(
      (call) =>
        andThen(
          andThen(this.#keyIn(id, key, call), (key) => storage.get(this.#mapping, key, call)),
          (stored) => stored && this.#loaded(stored, scope),
        ),
      options?.signal,
    );
    return wrap(found && restoreFrom(found));
  }

  /** Returns `key`, unless a row has the id's earlier form, which it keeps as its key. */
  #keyIn(id: unknown, key: Content, call: Call<Tx>): Awaitable<Content> {
    const mapping = this.#mapping;
    const earlierId = earlierFormOf(id);
    if (earlierId === id) return key;
    const earlierKey = mapping.keyOf(earlierId);
    return andThen(this.#engine.storage.has(mapping, earlierKey, call), (isThere) =>
      isThere ? earlierKey : key,
    );
  }

  /** Called within the load's turn, before another call in the transaction can save. */
  #loaded(stored: Stored, scope: Scope<Tx> | undefined): Baseline {
    const mapping = this.#mapping;
    const write = scope?.writes.size ? scope.writes.get(streamOf(mapping, stored.id)) : undefined;
    return { mapping, stored, isLoaded: true, write };
  }

  #count(specification: unknown, limit: number | undefined, options: Abortable | undefined): Promise<number> {
    const { storage, transactions } = this.#engine;
    const query = checkedQuery(this.#mapping, specification, { limit });
    return transactions.run((call) => storage.count(this.#mapping, query, call), options?.signal);
  }

  #search(query: Query, signal: AbortSignal | undefined): Promise<Baseline[]> {
    const { storage, transactions } = this.#engine;
    const scope = transactions.current;
    return transactions.run(
      (call) =>
        andThen(storage.find(this.#mapping, query, call), (all) =>
          all.map((stored) => this.#loaded(stored, scope)),
        ),
      signal,
    );
  }

  #reader(): Reader<Tx, M> {
    return {
      ...this.#engine,
      mapping: this.#mapping,
      search: (query, signal) => this.#search(query, signal),
    };
  }

  async #save(aggregate: Aggregate, options: Abortable | undefined): Promise<Result<void, WriteError>> {
    const mapping = this.#mapping;
    assertAggregate(mapping, aggregate);
    assertStoreOptions(options, CALL_OPTIONS, 'save');
    const before = trackingOf(aggregate, mapping);
    const { version, events, baseline } = before;
    const stored = mapping.take(aggregate, version + 1);
    let write: Write<Tx> = (call) => this.#engine.storage.write(mapping, stored, version, call, baseline);
    if (events.length) write = withEventRows(this.#engine, { mapping, id: stored.id, events }, write);
    if (mapping.correctedKeys)
      write = this.#unlessTaken(earlierKeysOf(mapping, stored, version === 0), write);
    return this.#finish(stored.id, await this.#change(aggregate, stored, before, write, options?.signal));
  }

  async #deleteCopy(aggregate: Aggregate, options: Abortable | undefined): Promise<Result<void, WriteError>> {
    const { storage } = this.#engine;
    const mapping = this.#mapping;
    assertAggregate(mapping, aggregate, 'delete');
    assertStoreOptions(options, CALL_OPTIONS, 'delete');
    const { id } = aggregate;
    const key = mapping.keyOf(id);
    const before = trackingOf(aggregate, mapping);
    const { events } = before;
    let remove: Write<Tx> = (call) => storage.remove(mapping, key, call, before);
    if (events.length) remove = withEventRows(this.#engine, { mapping, id, events }, remove);
    // An aggregate that was never saved must not delete another one that has its id.
    const reject: Write<Tx> = (call) =>
      andThen(storage.has(mapping, key, call), (isThere) => ({ reason: isThere ? 'stale' : 'not-found' }));
    const write = before.version ? remove : reject;
    return this.#finish(id, await this.#change(aggregate, undefined, before, write, options?.signal));
  }

  async #delete(id: unknown, options: Abortable | undefined): Promise<Result<void, WriteError>> {
    const { storage, transactions } = this.#engine;
    assertStoreOptions(options, CALL_OPTIONS, 'delete');
    const key = this.#mapping.keyOf(id);
    const rejection = await transactions.run(
      (call) => andThen(this.#keyIn(id, key, call), (key) => storage.remove(this.#mapping, key, call)),
      options?.signal,
    );
    return this.#finish(id, rejection ?? []);
  }

  /** Saves or deletes a copy of an aggregate with `write`. Returns the events that are to be published now. */
  #change(
    aggregate: Aggregate,
    stored: Stored | undefined,
    before: Tracking,
    write: Write<Tx>,
    signal: AbortSignal | undefined,
  ): Promise<WriteOutcome> {
    const { transactions } = this.#engine;
    const scope = transactions.current;
    // Within the call's turn, so that a transaction which ends now knows of the change.
    const settle = (rejection: WriteRejection | undefined): WriteOutcome =>
      rejection ?? accept(this.#mapping, aggregate, stored, before, scope);
    return transactions.run<WriteOutcome>(
      (call) => (before.baseline?.write?.isRolledBack ? { reason: 'stale' } : andThen(write(call), settle)),
      signal,
    );
  }

  #finish(id: unknown, outcome: WriteOutcome): Awaitable<Result<void, WriteError>> {
    if ('reason' in outcome) return failure(rejectionError(this.#mapping.name, id, outcome));
    if (!outcome.length) return success(undefined);
    return this.#engine.publisher.publish(outcome).then(() => success(undefined));
  }

  /** Extends `write` to be rejected if a row already has one of these keys. */
  #unlessTaken([key, ...rest]: readonly EarlierKey[], write: Write<Tx>): Write<Tx> {
    if (!key) return write;
    const query = { ...queryOf(undefined, { limit: 1 }), condition: key.condition };
    return (call) =>
      andThen(this.#engine.storage.count(this.#mapping, query, call), (count) =>
        count ? key.rejection : this.#unlessTaken(rest, write)(call),
      );
  }
}

/** Stays synchronous for a storage that is, which keeps the fake fast. */
function andThen<T, U>(value: Awaitable<T>, next: (value: T) => Awaitable<U>): Awaitable<U> {
  return isThenable(value) ? value.then(next) : next(value);
}
