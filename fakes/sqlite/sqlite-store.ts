import { MikroORM } from '@mikro-orm/sqlite';
import { entitySchemas } from '../../src/mikro-orm/entity-schemas.ts';
import { MikroOrmStore } from '../../src/mikro-orm/mikro-orm-store.ts';
import { quote } from '../../src/mikro-orm/statement.ts';
import { mappingsOf } from '../../src/persistence/model-set.ts';
import type { Model } from '../../src/persistence/model-types.ts';
import type { StoreOptions } from '../../src/persistence/store.ts';
import { tablesFrom } from '../../src/persistence/table.ts';
import { OwnedStore, type InMemoryStore } from '../store/in-memory-store.ts';
import type { TestStoreOptions } from '../store/test-store.ts';

/** The real store on a SQLite database of its own, in memory, with its tables made. Close it when you are done. */
export async function sqliteStore(
  models: readonly Model[],
  options: StoreOptions & TestStoreOptions = {},
): Promise<InMemoryStore> {
  const tables = mappingsOf(models).flatMap(({ table }) => tablesFrom(table));
  if (!tables.length) throw new TypeError('sqliteStore needs one model or more.');
  const orm = await MikroORM.init({ dbName: ':memory:', entities: entitySchemas(models) });
  // MikroORM 6 calls it createSchema.
  await ((orm.schema as { createSchema?: () => Promise<void> }).createSchema?.() ?? orm.schema.create());
  const connection = orm.em.getConnection();
  const clear = (): Promise<void> =>
    connection.transactional(async (context) => {
      // Checked at the commit, when every table is empty, so that their order does not matter.
      await connection.execute('pragma defer_foreign_keys = on', [], 'run', context);
      for (const { name } of tables)
        await connection.execute(`delete from ${quote(name)}`, [], 'run', context);
    });
  return new OwnedStore(new MikroOrmStore(orm, options), { clear, close: () => orm.close() }, options);
}
