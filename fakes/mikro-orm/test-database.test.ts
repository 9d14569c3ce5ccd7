import { EntitySchema, type EntityManager } from '@mikro-orm/core';
import { testDatabase } from 'trellis-kit/fakes/mikro-orm';
import { createTest } from 'trellis-kit/fakes/vitest';
import { expect, onTestFinished, vi } from 'vitest';
import { blindSpotsSuite } from './test-support/blind-spots.suite.ts';
import { config, like, Post } from './test-support/blog.ts';
import { backgroundWorkSuite } from './test-support/background-work.suite.ts';
import { checksSuite, race } from './test-support/checks.suite.ts';
import { isolationSuite } from './test-support/isolation.suite.ts';
import { testDatabaseSuite } from './test-support/test-database.suite.ts';

testDatabaseSuite(undefined);
isolationSuite(undefined);
checksSuite(undefined);
blindSpotsSuite(undefined);
backgroundWorkSuite(undefined);

const test = createTest({ database: () => testDatabase(config) });

test('a check says that overlapping transactions need PostgreSQL', async ({ database }) => {
  const warn = vi.spyOn(process, 'emitWarning').mockReturnValue();
  onTestFinished(() => warn.mockRestore());
  const inTransaction = (em: EntityManager) => em.transactional((fork) => like(fork, 1));
  const onReport = vi.fn();

  await race(database, [inTransaction], { onReport });
  expect(warn).not.toHaveBeenCalled();
  await race(database, [inTransaction]);

  const warning = expect.stringContaining('Overlapping transactions need PostgreSQL');
  expect(onReport).toHaveBeenCalledWith(expect.objectContaining({ runs: 2, isExhaustive: false, warning }));
  expect(warn).toHaveBeenCalledExactlyOnceWith(warning);
});

test('a transaction that waits for a statement outside it fails instead of hanging', async ({ database }) => {
  const { em } = database.orm;
  await expect(
    em.fork().transactional(() => em.getConnection().execute('select * from post')),
  ).rejects.toThrow('`select * from post` waited 1500 ms for another transaction to end');
  expect(await em.fork().count(Post)).toBe(0);
});

test('SQL that only PostgreSQL has is explained', async () => {
  const properties = { id: { type: 'uuid', primary: true, defaultRaw: `'a'::uuid` } } as const;
  await expect(testDatabase({ entities: [new EntitySchema({ name: 'Token', properties })] })).rejects.toThrow(
    /could not create the tables on SQLite.*use the postgres option/s,
  );
});

test.for<[unknown[], string]>([
  [[undefined], 'testDatabase needs your MikroORM options'],
  [[config, { postgresql: 'x' }], 'testDatabase has no option "postgresql"'],
  [[config, { setup: 'x' }], 'needs setup to be a function'],
  [[config, { postgres: '' }], 'needs postgres to be a URL'],
  [[config, { postgres: 'user:secret@localhost' }], 'and this string is not one'],
])('rejects the arguments %#', async ([args, message]) => {
  await expect(Reflect.apply(testDatabase, undefined, args)).rejects.toThrow(message);
});

test('createTest rejects a database that is not opened for each test', async ({ database }) => {
  expect(() => createTest({ database } as never)).toThrow('its database must be a function that opens one');
  const wrong = createTest({ database: () => ({}) as typeof database });
  await expect(wrong.withFixtures(({ database }) => database)).rejects.toThrow(
    'what testDatabase or testPool returns',
  );
});
