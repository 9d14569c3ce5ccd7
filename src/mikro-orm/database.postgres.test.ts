import { MikroORM } from '@mikro-orm/postgresql';
import { databaseSuite } from './database-suite.sample.ts';
import { newDatabase } from './postgres.sample.ts';

// A database of its own, since the schema generator compares all the schemas in one.
databaseSuite('postgresql', async () => {
  const clientUrl = await newDatabase();
  return (options) => MikroORM.init({ clientUrl, ...options }) as any;
});
