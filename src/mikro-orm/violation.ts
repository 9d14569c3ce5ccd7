import {
  DeadlockException,
  ForeignKeyConstraintViolationException,
  OptimisticLockError,
  UniqueConstraintViolationException,
} from '@mikro-orm/core';

/** A refusal by the database that a program should expect. */
export type Violation = 'duplicate' | 'foreign-key' | 'concurrency';

const POSTGRESQL_CODES = new Map<string, Violation>([
  // From version 18 on, for ON DELETE RESTRICT.
  ['23001', 'foreign-key'],
  ['23503', 'foreign-key'],
  ['23505', 'duplicate'],
  ['40001', 'concurrency'],
  ['40P01', 'concurrency'],
]);

/** What a MikroORM exception says was refused. Anything else, such as a lost connection, is no violation. */
export function violationOf(thrown: unknown): Violation | undefined {
  if (thrown instanceof UniqueConstraintViolationException) return 'duplicate';
  if (thrown instanceof ForeignKeyConstraintViolationException) return 'foreign-key';
  if (thrown instanceof DeadlockException || thrown instanceof OptimisticLockError) return 'concurrency';
  return thrown instanceof Error ? violationByCode(thrown) : undefined;
}

/** MikroORM passes on the driver's own error when a commit is refused, and has no class for 23001. */
function violationByCode({ code, message }: Error & { readonly code?: unknown }): Violation | undefined {
  if (typeof code !== 'string') return undefined;
  // A foreign key is the only constraint that SQLite can defer.
  if (code.startsWith('SQLITE_CONSTRAINT'))
    return message.endsWith('FOREIGN KEY constraint failed') ? 'foreign-key' : undefined;
  return POSTGRESQL_CODES.get(code);
}
