import { changingModelsSuite } from './test-support/changing-models.suite.ts';
import { editedMigrationsSuite } from './test-support/edited-migrations.suite.ts';
import { sharedDatabase } from './test-support/postgres.ts';

const emptyDatabase = sharedDatabase();

changingModelsSuite('postgresql', emptyDatabase);
editedMigrationsSuite('postgresql', emptyDatabase);
