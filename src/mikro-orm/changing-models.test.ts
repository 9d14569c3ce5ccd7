import { changingModelsSuite } from './test-support/changing-models.suite.ts';
import { editedMigrationsSuite } from './test-support/edited-migrations.suite.ts';
import { newSqliteDatabase } from './test-support/migration.ts';

changingModelsSuite('sqlite', newSqliteDatabase);
editedMigrationsSuite('sqlite', newSqliteDatabase);
