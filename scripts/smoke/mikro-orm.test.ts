import { randomUUID } from 'node:crypto';
import { MikroORM } from '@mikro-orm/postgresql';
import type { Model } from 'trellis-kit';
import { entitySchemas, MikroOrmStore } from 'trellis-kit/mikro-orm';
import { storeContract } from 'trellis-kit/property-tests';
import { test } from 'vitest';

const clientUrl = process.env.DATABASE_URL ?? '';

async function open(models: readonly Model[]) {
  const schema = `smoke_${randomUUID().slice(0, 8)}`;
  const orm = await MikroORM.init({ clientUrl, schema, entities: entitySchemas(models) });
  await orm.schema.execute(await orm.schema.getCreateSchemaSQL());
  return Object.assign(new MikroOrmStore(orm), {
    close: () => orm.schema.execute(`drop schema ${schema} cascade`).then(() => orm.close()),
  });
}

for (const { name, run } of storeContract({ open, strictStaleness: true, modelStore: true }))
  test.runIf(clientUrl)(name, run);
