// What protects stored rows, beyond the changes that docs/changing-models.md lists.
import { Migration } from '@mikro-orm/migrations';
import {
  listOf,
  optional,
  RequiredDecimal,
  RequiredInt,
  RequiredString,
  type Model,
  type TypeLike,
  Specification,
  ValueObject,
} from 'trellis-kit';
import { entitySchemas } from 'trellis-kit/mikro-orm';
import { expect, test } from 'vitest';
import { createDatabase, databaseWith, modelOf, type NewDatabase } from './migration.ts';

const Code = RequiredString('Code', { maxLength: 9 });

export function schemaGuardsSuite(name: 'sqlite' | 'postgresql', newDatabase: NewDatabase): void {
  const storing = (models: Model[], ...rows: object[][]) => databaseWith(newDatabase, models, rows);

  test.for(['migrate', 'update'] as const)('%s keeps tables that refer to each other', async (apply) => {
    const shop = (note: TypeLike) => {
      const customer = modelOf(
        'Customer',
        { note, friendId: Number, tags: listOf({ note }) },
        { references: { friendId: 'self' } },
      );
      const lines = listOf({ note, customerId: Number, sizes: listOf(Number) });
      return [customer, modelOf('Order', { note, lines }, { references: { 'lines.customerId': customer } })];
    };
    const customers = [{ id: 1, note: 'a', friendId: 1, tags: [{ note: 'b' }] }];
    const orders = [{ id: 2, note: 'c', lines: [{ note: 'd', customerId: 1, sizes: [3] }] }];
    const { open } = await storing(shop(String), customers, orders);
    const models = shop(optional(String));
    const after = await open(models);

    await after[apply]();

    expect([await after.load(models[0]), await after.load(models[1])]).toEqual([customers, orders]);
    expect(await after.pendingSql()).toBe('');
    // The foreign keys still restrict and cascade.
    expect((await after.repository().delete(1)).error.detail).toContain('still referenced by Order');
    await after.repository(models[1]).delete(2).unwrap();
    expect(await after.sql('select * from order_lines_sizes')).toEqual([]);
  });

  test('a migration that is generated from a snapshot has the checks too, and so has its down', async () => {
    const open = await createDatabase(newDatabase);
    const before = await open([modelOf('Order', { code: Number })]);
    await before.migrate();
    const after = await open([modelOf('Order', { code: String })]);
    await after.migrate();
    await after.insert([{ id: 1, code: '007' }]);

    await expect(after.orm.migrator.down()).rejects.toThrow(
      after.orm.em.getPlatform().supportsDownMigrations() ? 'would change' : 'cannot be reverted',
    );
    await expect(before.migrate()).rejects.toThrow('would change');
    expect(await after.load()).toEqual([{ id: 1, code: '007' }]);
  });

  test('schemas that another ORM used first are protected too', async () => {
    const order = (note: unknown) => modelOf('Order', { note, sizes: listOf(Number) });
    const { open } = await storing([order(String)], [{ id: 1, note: 'a', sizes: [2] }]);
    const models = [order(optional(String))];
    const entities = entitySchemas(models);
    await open(models, { entities });
    const after = await open(models, { entities });

    await after.migrate();

    expect(await after.load()).toEqual([{ id: 1, note: 'a', sizes: [2] }]);
  });

  test.for([
    { transactional: false },
    { allOrNothing: false },
    { disableForeignKeys: true },
    { disableForeignKeys: false },
  ])('a list survives a migration with %j', async (options) => {
    const order = (note: unknown) => modelOf('Order', { note, sizes: listOf(Number) });
    const { open } = await storing([order(String)], [{ id: 1, note: 'a', sizes: [2] }]);
    const after = await open([order(optional(String))], { migrations: options });

    await after.migrate();

    expect(await after.load()).toEqual([{ id: 1, note: 'a', sizes: [2] }]);
    expect(await after.pendingSql()).toBe('');
  });

  test('safe mode drops nothing, so a renamed list needs no check', async () => {
    const { open } = await storing([modelOf('Order', { tags: listOf(String) })], [{ id: 1, tags: ['a'] }]);
    const after = await open([modelOf('Order', { labels: listOf(String) })]);

    await after.update({ safe: true });

    expect(await after.sql('select value from order_tags')).toEqual([{ value: 'a' }]);
  });

  test('a field that moves to another model is removed like any other', async () => {
    const { open } = await storing(
      [modelOf('Order', { note: String }), modelOf('Bill', {})],
      [{ id: 1, note: 'a' }],
    );
    const after = await open([modelOf('Order', {}), modelOf('Bill', { note: optional(String) })]);

    await after.migrate();

    expect(await after.load()).toEqual([{ id: 1 }]);
  });

  if (name === 'postgresql') {
    test('the checks look in the schema that the ORM uses', async () => {
      const open = await createDatabase(newDatabase);
      const before = await open([modelOf('Order', { code: String })], { schema: 'Shop' });
      await before.create();
      await before.insert([{ id: 1, code: 'more than nine' }]);
      const after = await open([modelOf('Order', { code: Code })], { schema: 'Shop' });

      await expect(after.migrate()).rejects.toThrow('order.code has values that would change');
    });
  }

  if (name === 'sqlite') {
    test('a decimal that becomes a string loads the stored text', async () => {
      const weight = RequiredDecimal('Weight', { precision: 5, scale: 1 });
      const { open } = await storing([modelOf('Order', { weight })], [{ id: 1, weight: '12.5' }]);
      const after = await open([modelOf('Order', { weight: String })]);

      expect(await after.pendingSql()).toBe('');
      expect(await after.load()).toEqual([{ id: 1, weight: '52:12.5' }]);
    });

    test('an older migration keeps the lists of a table that no model uses any more', async () => {
      const order = (note: unknown) => modelOf('Order', { note, sizes: listOf(Number) });
      const { open, before } = await storing([order(String)], [{ id: 1, note: 'a', sizes: [2] }]);
      const { migrator } = (await open([order(optional(String))])).orm;
      await (migrator.createMigration ?? migrator.create).call(migrator);

      await (await open([modelOf('Bill', {})])).orm.migrator.up();

      expect(await before.load()).toEqual([{ id: 1, note: 'a', sizes: [2] }]);
      expect(
        await before.sql(`select "notnull" from pragma_table_info('order') where name = 'note'`),
      ).toEqual([{ notnull: 0 }]);
    });

    test('safe mode fails instead of dropping a column in a rebuild', async () => {
      const rows = [{ id: 1, note: 'a', count: 2 }];
      const { open, before } = await storing([modelOf('Order', { note: String, count: Number })], rows);
      const after = await open([modelOf('Order', { count: optional(Number) })]);

      await expect(after.update({ safe: true })).rejects.toThrow('order.note still holds data');

      expect(await before.load()).toEqual(rows);
    });

    test('an int that becomes a decimal fails, since SQL cannot write the stored format', async () => {
      const { open, before } = await storing(
        [modelOf('Order', { weight: RequiredInt('Weight') })],
        [{ id: 1, weight: 5 }],
      );
      const weight = RequiredDecimal('Weight', { precision: 5, scale: 1 });
      const after = await open([modelOf('Order', { weight })]);

      await expect(after.migrate()).rejects.toThrow('order.weight has values that would change');

      expect(await before.load()).toEqual([{ id: 1, weight: 5 }]);
    });

    test.for(['DROP TABLE IF EXISTS "ORDER";', '-- Replace it.\ndrop table /* old */ [order]; -- Done.'])(
      'a rebuild that was written by hand keeps the rows that refer to the table: %j',
      async (drop) => {
        const models = [modelOf('Order', { sizes: listOf(Number) })];
        const { open, before } = await storing(models, [{ id: 1, sizes: [2] }]);
        await before.sql('create table audit (order_id double references "order" (id) on delete set null)');
        await before.sql('insert into audit values (1)');
        class Rebuild extends Migration {
          override up() {
            this.addSql('create table copy (id double not null primary key, version integer not null)');
            this.addSql('insert into copy select * from "order"');
            this.addSql(drop);
            this.addSql('alter table copy rename to "order"');
          }
        }
        const migrationsList = [{ name: 'Rebuild', class: Rebuild }];
        const after = await open(models, { migrations: { migrationsList, snapshot: false, silent: true } });

        await after.orm.migrator.up();

        expect(await after.load()).toEqual([{ id: 1, sizes: [2] }]);
        expect(await after.sql('select * from audit')).toEqual([{ order_id: 1 }]);
      },
    );
  }

  test('queries agree with loads about rows from before a field became optional', async () => {
    class Box extends ValueObject('Box', { note: optional(String) }) {}
    const fields = { tags: listOf(String), box: Box };
    const { open } = await storing(
      [modelOf('Order', fields)],
      [
        { id: 1, tags: ['a'], box: { note: 'b' } },
        { id: 2, tags: [], box: {} },
      ],
    );
    const after = await open([modelOf('Order', { tags: optional(fields.tags), box: optional(Box) })]);
    await after.migrate();
    const ids = async (where: object) =>
      (await after.repository().find(Specification.where<any>(where as never))).map(({ id }: any) => id);

    expect(await ids({ tags: { isNone: true } })).toEqual([2]);
    expect(await ids({ tags: { isNone: false } })).toEqual([1]);
    expect(await ids({ box: { isNone: true } })).toEqual([2]);
    expect(await ids({ box: Box.create({ note: 'b' }) })).toEqual([1]);
  });
}
