// Writes the dumps and expected.json with the build of the checkout that it is in. See README.md.
import { deepStrictEqual } from 'node:assert';
import { writeFileSync } from 'node:fs';
import { MikroORM as PostgreSql } from '@mikro-orm/postgresql';
import { MikroORM as Sqlite } from '@mikro-orm/sqlite';
import { shape } from 'trellis-kit';
import { entitySchemas, MikroOrmStore } from 'trellis-kit/mikro-orm';
import { INPUT, MODELS } from './models.ts';

const write = (file: string, text: string) => writeFileSync(new URL(file, import.meta.url), `${text}\n`);

/** Fills a database, dumps it with one statement on each line, and returns what a load finds in it. */
async function dump(name: 'sqlite' | 'postgresql', orm: any): Promise<unknown> {
  const schema: string[] = (await orm.schema.getCreateSchemaSQL({ wrap: false })).split('\n').filter(Boolean);
  await orm.schema.create();
  const store = new MikroOrmStore(orm);
  const loaded: Record<string, unknown> = {};
  for (const [model, rows] of INPUT) {
    const repository = store.repository(model.type as never) as any;
    for (const [index, row] of rows.entries()) {
      const state = shape(model.fields).create(row as never);
      const aggregate = Object.assign(Object.create(model.type.prototype), state, { version: 0 });
      // Versions 3, 2 and 1 in turn.
      for (let saves = 3 - (index % 3); saves > 0; saves--) await repository.save(aggregate).unwrap();
    }
    loaded[model.name] = (await repository.find()).map((aggregate: object) => ({ ...aggregate }));
  }

  const [literal, char] = name === 'sqlite' ? ['quote', 'char'] : ['quote_nullable', 'chr'];
  const inserts: string[] = [];
  for (const table of entitySchemas(MODELS).map(({ meta }) => meta.tableName)) {
    const query = (sql: string): Promise<object[]> => orm.em.getConnection().execute(sql);
    const [first = {}] = await query(`select * from "${table}"`);
    const cells = Object.keys(first).map((column, index) => `${literal}("${column}") as c${index}`);
    for (const row of await query(`select ${cells.join(', ')} from "${table}"`)) {
      const values = Object.values(row).join(', ');
      const oneLine = values.replace(/[\r\n]/g, (end) => `' || ${char}(${end.charCodeAt(0)}) || '`);
      inserts.push(`insert into "${table}" values (${oneLine});`);
    }
  }
  await orm.close();

  // Rows refer to each other, so the foreign keys take effect last.
  if (name === 'sqlite') {
    inserts.unshift('pragma foreign_keys = off;');
    inserts.push('pragma foreign_keys = on;');
  }
  const isForeignKey = (line: string) => /^alter table .* foreign key /.test(line);
  const lines = [...schema.filter((line) => !isForeignKey(line)), ...inserts, ...schema.filter(isForeignKey)];
  write(`${name}.sql`, lines.join('\n'));
  return JSON.parse(JSON.stringify(loaded));
}

const clientUrl = process.env.DATABASE_URL;
if (!clientUrl)
  throw new Error('Set DATABASE_URL to an empty PostgreSQL database, or use scripts/with-postgres.');
const sqlite = await dump(
  'sqlite',
  await Sqlite.init({ dbName: ':memory:', entities: entitySchemas(MODELS) }),
);
const postgresql = await dump(
  'postgresql',
  await PostgreSql.init({ clientUrl, entities: entitySchemas(MODELS) }),
);
deepStrictEqual(postgresql, sqlite);
write('expected.json', JSON.stringify(sqlite, null, 2));
