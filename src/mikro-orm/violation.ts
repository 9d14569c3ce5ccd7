import {
  DeadlockException,
  ForeignKeyConstraintViolationException,
  OptimisticLockError,
  UniqueConstraintViolationException,
} from '@mikro-orm/core';
import { isException } from '../runtime/built-ins.ts';

/** A database error that a program should expect. */
export type DatabaseViolation = 'duplicate' | 'foreign-key' | 'concurrency';

const POSTGRESQL_CODES = new Map<string, DatabaseViolation>([
  // From version 18 on, for ON DELETE RESTRICT.
  ['23001', 'foreign-key'],
  ['23503', 'foreign-key'],
  ['23505', 'duplicate'],
  ['40001', 'concurrency'],
  ['40P01', 'concurrency'],
]);

// The wording depends on SQLite's version.
const TOO_DEEP = /(?:too many levels of trigger recursion|triggers nested too deep)$/;

/** The violation that a MikroORM exception reports. Anything else, such as a lost connection, is no violation. */
export function violationOf(thrown: unknown): DatabaseViolation | undefined {
  if (!isException(thrown)) return undefined;
  const code = 'code' in thrown && typeof thrown.code === 'string' ? thrown.code : '';
  if (code.startsWith('SQLITE_')) return sqliteViolation(code, thrown.message);
  if (thrown instanceof UniqueConstraintViolationException) return 'duplicate';
  if (thrown instanceof ForeignKeyConstraintViolationException) return 'foreign-key';
  if (thrown instanceof DeadlockException || thrown instanceof OptimisticLockError) return 'concurrency';
  // MikroORM passes on the driver's own error when a commit fails, and has no class for 23001.
  return POSTGRESQL_CODES.get(code);
}

/** Whether SQLite gave up on a cascade because of its depth. */
export function isTooDeep(thrown: unknown): boolean {
  return isException(thrown) && TOO_DEEP.test(thrown.message);
}

/**
 * MikroORM picks the exception's class by searching the whole message, which on MikroORM 6 starts with the
 * statement and its values. Only the end of the message comes from SQLite.
 */
function sqliteViolation(code: string, message: string): DatabaseViolation | undefined {
  if (!code.startsWith('SQLITE_CONSTRAINT')) return undefined;
  const reason = message.split(/SQLITE_CONSTRAINT\w*: /).at(-1) ?? '';
  if (reason.endsWith('FOREIGN KEY constraint failed')) return 'foreign-key';
  // better-sqlite3 reports extended codes, and sqlite3 does not.
  const isDuplicate = /_(UNIQUE|PRIMARYKEY)$/.test(code) || reason.startsWith('UNIQUE constraint failed');
  return isDuplicate ? 'duplicate' : undefined;
}
