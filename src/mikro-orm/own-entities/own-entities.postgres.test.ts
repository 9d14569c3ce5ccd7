import { randomUUID } from 'node:crypto';
import { MikroORM } from '@mikro-orm/postgresql';
import { ownEntitiesSuite } from './own-entities-suite.sample.ts';

ownEntitiesSuite(async (entities) => {
  const schema = `test_${randomUUID().slice(0, 8)}`;
  const orm = await MikroORM.init({ clientUrl: process.env.DATABASE_URL ?? '', schema, entities });
  await orm.schema.execute(await orm.schema.getCreateSchemaSQL());
  return {
    orm,
    table: `${schema}.item`,
    close: () => orm.schema.execute(`drop schema ${schema} cascade`).then(() => orm.close()),
  };
});
