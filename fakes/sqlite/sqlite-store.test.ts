import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sqliteStore } from 'trellis-kit/fakes/sqlite';
import 'trellis-kit/matchers/vitest';
import { expect, onTestFinished, test, vi } from 'vitest';
import { models } from '../../docs/examples/ordering/domain/models.ts';
import { Order } from '../../docs/examples/ordering/domain/order.ts';
import { anOrder, aProduct } from '../../docs/examples/ordering/test/fixtures.ts';

test("the environment variables of an app's own MikroORM do not reach the store", async () => {
  const folder = mkdtempSync(join(tmpdir(), 'trellis-kit-'));
  onTestFinished(() => (vi.unstubAllEnvs(), rmSync(folder, { recursive: true })));
  vi.stubEnv('MIKRO_ORM_DB_NAME', join(folder, 'app.db'));
  vi.stubEnv('MIKRO_ORM_SCHEMA', 'app');
  vi.stubEnv('MIKRO_ORM_ENTITIES', join(folder, '*.js'));
  vi.stubEnv('MIKRO_ORM_SCHEMA_GENERATOR_CREATE_FOREIGN_KEY_CONSTRAINTS', 'false');

  const store = await sqliteStore(models);
  onTestFinished(() => store.close());

  expect(await store.repository(Order).save(anOrder.withLine(aProduct.build()).build())).toBeFailure(
    'domain',
  );
  expect(readdirSync(folder)).toEqual([]);
});
