import type { ModelMapping } from '../persistence/mapping.ts';
import { mappingsOf } from '../persistence/model-set.ts';
import { StoreEngine } from '../persistence/store-engine.ts';
import type { StoreOptions } from '../persistence/store.ts';
import { show } from '../runtime/show.ts';
import { modelsIn } from './entity-schemas.ts';
import { SqlConnection, type Orm, type SqlTransaction } from './sql-connection.ts';
import { SqlStorage } from './sql-storage.ts';

/** The real store, on PostgreSQL or SQLite. The ORM's `entities` must hold `entitySchemas(models)`, and you close it. */
export class MikroOrmStore extends StoreEngine<SqlTransaction, ModelMapping> {
  constructor(orm: Orm, options?: StoreOptions) {
    const given = orm as Partial<Orm> | undefined;
    if (typeof given?.getMetadata !== 'function' || !given.em) {
      throw new TypeError(
        `MikroOrmStore needs a MikroORM instance, not ${given instanceof Promise ? 'a promise. Await it' : show(orm)}.`,
      );
    }
    const mappings = mappingsOf(modelsIn(orm));
    if (!mappings.length)
      throw new TypeError('This ORM has no models. Start it with { entities: entitySchemas(models) }.');
    super(new SqlStorage(new SqlConnection(orm), mappings), mappings, options);
  }
}
