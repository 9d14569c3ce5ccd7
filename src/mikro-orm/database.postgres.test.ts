import { randomUUID } from 'node:crypto';
import { MikroORM } from '@mikro-orm/postgresql';
import { onTestFinished } from 'vitest';
import { databaseSuite } from './database-suite.sample.ts';

// A database of its own, since the schema generator compares all the schemas in one.
databaseSuite('postgresql', async () => {
  const clientUrl = process.env.DATABASE_URL ?? '';
  const dbName = `test_${randomUUID().slice(0, 8)}`;
  const admin = await MikroORM.init({ clientUrl, entities: [], discovery: { warnWhenNoEntities: false } });
  await admin.em.getConnection().execute(`create database ${dbName}`);
  onTestFinished(() =>
    admin.em
      .getConnection()
      .execute(`drop database ${dbName} with (force)`)
      .then(() => admin.close()),
  );
  const url = Object.assign(new URL(clientUrl), { pathname: dbName });
  return (options) => MikroORM.init({ clientUrl: url.href, ...options }) as any;
});
