import { expect, onTestFinished, test } from 'vitest';
import { postgresStore } from '../../src/mikro-orm/postgres.sample.ts';
import { compareOperations } from './compare-operations.sample.ts';
import { ZOO } from './zoo.sample.ts';

test('the fake and PostgreSQL answer alike, on every type of field', { timeout: 3_600_000 }, async () => {
  const store = await postgresStore(ZOO);
  onTestFinished(() => store.close());
  expect(await compareOperations(store)).toBeGreaterThanOrEqual(3000);
});
