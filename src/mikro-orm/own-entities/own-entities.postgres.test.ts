import { randomUUID } from 'node:crypto';
import { MikroORM, type EntitySchema } from '@mikro-orm/postgresql';
import { ownEntitiesSuite } from './own-entities-suite.sample.ts';
import { setUpsSuite } from './set-ups-suite.sample.ts';

async function open(entities: EntitySchema<any>[], options: object = {}) {
  const schema = `test_${randomUUID().slice(0, 8)}`;
  const orm = await MikroORM.init({
    clientUrl: process.env.DATABASE_URL ?? '',
    schema,
    entities,
    ...options,
  });
  await orm.schema.execute(await orm.schema.getCreateSchemaSQL());
  return {
    orm,
    table: `${schema}.item`,
    close: () => orm.schema.execute(`drop schema ${schema} cascade`).then(() => orm.close()),
  };
}

ownEntitiesSuite(open);
setUpsSuite(open);
