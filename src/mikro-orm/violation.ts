import {
  DeadlockException,
  ForeignKeyConstraintViolationException,
  OptimisticLockError,
  UniqueConstraintViolationException,
} from '@mikro-orm/core';

/** A refusal by the database that a program should expect. */
export type Violation = 'duplicate' | 'foreign-key' | 'concurrency';

/** What a MikroORM exception says was refused. Anything else, such as a lost connection, is no violation. */
export function violationOf(thrown: unknown): Violation | undefined {
  if (thrown instanceof UniqueConstraintViolationException) return 'duplicate';
  if (thrown instanceof ForeignKeyConstraintViolationException) return 'foreign-key';
  return thrown instanceof DeadlockException || thrown instanceof OptimisticLockError
    ? 'concurrency'
    : undefined;
}
