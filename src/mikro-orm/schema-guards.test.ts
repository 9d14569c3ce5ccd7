import { guardsInAnAppSuite } from './test-support/guards-in-an-app.suite.ts';
import { indexNamesSuite } from './test-support/index-names.suite.ts';
import { newSqliteDatabase } from './test-support/migration.ts';
import { schemaGuardsSuite } from './test-support/schema-guards.suite.ts';

schemaGuardsSuite('sqlite', newSqliteDatabase);
indexNamesSuite('sqlite', newSqliteDatabase);
guardsInAnAppSuite('sqlite', newSqliteDatabase);
