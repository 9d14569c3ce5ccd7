import { TransactionContext } from '@mikro-orm/core';

/** A transaction of Kysely's or of knex's. */
interface DriverTransaction {
  readonly isCommitted?: boolean;
  readonly isRolledBack?: boolean;
  isCompleted?(): boolean;
}

export interface OrmEntityManager {
  getConnection(type: 'write'): object;
  readonly name?: string;
}

/** The driver's transaction of the `em.transactional` callback that the caller runs in, if it is one of this ORM's. */
export function ormContextOf(em: OrmEntityManager): DriverTransaction | undefined {
  const current = TransactionContext.getEntityManager(em.name);
  if (current?.getConnection('write') !== em.getConnection('write')) return undefined;
  return current.getTransactionContext<DriverTransaction>();
}

/** Whether the caller runs inside an `em.transactional` callback whose transaction is open on this ORM's connection. */
export function isInsideOrmTransaction(em: OrmEntityManager): boolean {
  // The async context outlives the transaction, for example in a timer that was started inside it.
  const transaction = ormContextOf(em);
  return !!transaction && !hasEnded(transaction);
}

export function hasEnded(transaction: DriverTransaction): boolean {
  return Boolean(transaction.isCommitted || transaction.isRolledBack || transaction.isCompleted?.());
}
