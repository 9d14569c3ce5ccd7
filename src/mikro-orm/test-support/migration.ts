// Runs MikroORM's schema tools, version 6 or 7, on a database that outlives a change of models.
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Migrator } from '@mikro-orm/migrations';
import { MikroORM } from '@mikro-orm/sqlite';
import { Aggregate, defineModel, shape, type Model, type ModelOptions } from 'trellis-kit';
import { entitySchemas, MikroOrmStore } from 'trellis-kit/mikro-orm';
import { onTestFinished } from 'vitest';

/** Returns a function that connects to one new database, which is removed when the test ends. */
export type NewDatabase = (folder: string) => Promise<(options: object) => Promise<any>>;

export const newSqliteDatabase: NewDatabase = async (folder) => async (options) => {
  const orm = await MikroORM.init({ dbName: join(folder, 'test.db'), ...options });
  // The file need not survive a power cut, and waiting for the disk would take half of each test's time.
  for (const pragma of ['synchronous = off', 'journal_mode = memory'])
    await orm.em.getConnection().execute(`pragma ${pragma}`);
  return orm;
};

/** A model with a numeric id, for a new class of that name. */
export function modelOf(name: string, fields: object, options: ModelOptions = {}): Model {
  const type = Object.defineProperty(class extends Aggregate {}, 'name', { value: name });
  return defineModel(type, { id: Number, ...fields } as never, options as never);
}

export async function createDatabase(newDatabase: NewDatabase) {
  const folder = mkdtempSync(join(tmpdir(), 'trellis-kit-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  // A generated migration imports @mikro-orm/migrations.
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
  const connect = await newDatabase(folder);
  const path = join(folder, 'migrations');
  let migrations = 0;

  return async function open(models: readonly Model[], options: Record<string, any> = {}) {
    const orm = await connect({
      entities: entitySchemas(models),
      extensions: [Migrator],
      ...options,
      // Only where the files go, their format and the logging differ from the defaults.
      migrations: { path, emit: 'cjs', silent: true, ...options.migrations },
    });
    onTestFinished(() => orm.close());
    const { schema, migrator } = orm;
    const repository = (model = models[0]!) => new MikroOrmStore(orm).repository(model.type as never) as any;

    return {
      orm,
      repository,
      create: (): Promise<void> => (schema.createSchema ?? schema.create).call(schema),
      update: (options?: object): Promise<void> =>
        (schema.updateSchema ?? schema.update).call(schema, options),
      pendingSql: (): Promise<string> => schema.getUpdateSchemaSQL({ wrap: false }),
      sql: (statement: string): Promise<any[]> => orm.em.getConnection().execute(statement),

      /** Generates a migration, adds statements to the start and the end of its `up`, and runs it. */
      async migrate(this: void, { first = [], last = [] }: { first?: string[]; last?: string[] } = {}) {
        const create = (blank: boolean) =>
          (migrator.createMigration ?? migrator.create).call(
            migrator,
            path,
            blank,
            false,
            `n${migrations++}`,
          );
        let { fileName } = await create(false);
        if (first.length || last.length) {
          fileName ||= (await create(true)).fileName;
          const lines = (statements: string[]) =>
            statements.map((statement) => `this.addSql(${JSON.stringify(statement)});\n`).join('');
          const code = readFileSync(join(path, fileName), 'utf8').replace(
            /( up\(\) \{\n)([^]*?)(^ {2}\})/m,
            (_, start, body, end) => start + lines(first) + body + lines(last) + end,
          );
          writeFileSync(join(path, fileName), code);
        }
        await migrator.up();
      },

      /** Saves new aggregates. Each field is parsed by its type. */
      async insert(this: void, rows: readonly object[], model = models[0]!) {
        for (const row of rows) {
          const state = shape(model.fields).create(row as never);
          const aggregate = Object.assign(Object.create(model.type.prototype), state, { version: 0 });
          await repository(model).save(aggregate).unwrap();
        }
      },

      /** Every aggregate as JSON, without its version. */
      async load(this: void, model = models[0]!): Promise<any[]> {
        const found = await repository(model).find();
        return JSON.parse(JSON.stringify(found.map(({ version: _, ...state }: any) => state)));
      },
    };
  };
}

/** Creates a database with the models' tables, and inserts a list of rows for each of the first models. */
export async function databaseWith(newDatabase: NewDatabase, models: Model[], rows: object[][] = []) {
  const open = await createDatabase(newDatabase);
  const before = await open(models);
  await before.create();
  for (const [index, states] of rows.entries()) await before.insert(states, models[index]);
  return { open, before };
}
