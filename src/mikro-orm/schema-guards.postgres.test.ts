import { guardsInAnAppSuite } from './test-support/guards-in-an-app.suite.ts';
import { indexNamesSuite } from './test-support/index-names.suite.ts';
import { sharedDatabase } from './test-support/postgres.ts';
import { schemaGuardsSuite } from './test-support/schema-guards.suite.ts';

const emptyDatabase = sharedDatabase();

schemaGuardsSuite('postgresql', emptyDatabase);
indexNamesSuite('postgresql', emptyDatabase);
guardsInAnAppSuite('postgresql', emptyDatabase);
