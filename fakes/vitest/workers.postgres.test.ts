import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { sourcePath, vitestProject } from './test-support/vitest-project.ts';

const postgres = process.env.DATABASE_URL;

/** It holds a row until the test in the other file holds one too. */
const testFile = (name: string, other: string) => `
  import { existsSync, writeFileSync } from 'node:fs';
  import { createTest } from ${sourcePath('fakes/vitest/index.ts')};
  import { testPool } from ${sourcePath('fakes/pg/index.ts')};

  const setup = (pool) => pool.query('create table note (owner text)');
  const test = createTest({ database: () => testPool({ postgres: process.env.DATABASE_URL, setup }) });

  test('${name}', async ({ database: { pool }, expect }) => {
    await pool.query("insert into note values ('${name}')");
    writeFileSync('${name}.ready', '');
    await expect.poll(() => existsSync('${other}.ready'), { timeout: 40_000 }).toBe(true);
    const { rows } = await pool.query('select current_database() as name, owner from note');
    expect(rows).toMatchObject([{ owner: '${name}' }]);
    console.log('used', rows[0].name);
  }, 50_000);
`;

test('tests in two workers each have their own database, which is dropped at the end', async () => {
  const run = vitestProject({ first: testFile('first', 'second'), second: testFile('second', 'first') });
  const admin = new pg.Pool({ connectionString: postgres });
  onTestFinished(() => admin.end());

  const names = [...(await run('--maxWorkers=2')).matchAll(/^used (\w+)/gm)].map(([, name]) => name);

  expect(new Set(names).size).toBe(2);
  expect((await admin.query('select from pg_database where datname = any($1)', [names])).rowCount).toBe(0);
});
