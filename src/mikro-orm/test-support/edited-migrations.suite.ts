// The migrations that docs/changing-models.md shows for changes that are not safe.
import { listOf, optional, RequiredDate, type TypeLike } from 'trellis-kit';
import { describe, expect, test } from 'vitest';
import type { NewDatabase } from './migration.ts';
import { decimal, order, rows, status, storeOrders, text } from './changing-order.ts';

export function editedMigrationsSuite(name: 'sqlite' | 'postgresql', newDatabase: NewDatabase): void {
  const storing = (fields: object, ...states: object[]) => storeOrders(newDatabase, fields, states);

  describe('a migration that you edit can', () => {
    test('add a required field, and make an optional one required', async () => {
      const { open } = await storing({}, {});
      await (await open([order({ note: optional(String) })])).migrate();
      const after = await open([order({ note: String })]);

      await after.migrate({ first: [`update "order" set note = 'none' where note is null`] });

      expect(await after.load()).toEqual(rows({ note: 'none' }));
    });

    test('lower a maxLength', async () => {
      const { open } = await storing({ note: text(9) }, { note: 'abcdef' }, { note: 'a' });
      const after = await open([order({ note: text(3) })]);

      await after.migrate({ first: ['update "order" set note = substr(note, 1, 3)'] });

      expect(await after.load()).toEqual(rows({ note: 'abc' }, { note: 'a' }));
    });

    test('lower a scale, once the old model has saved rounded values', async () => {
      const Weight = decimal(9, 4);
      const { open, before } = await storing({ weight: Weight }, { weight: '1.2345' });
      const [loaded] = await before.repository().find();
      await before
        .repository()
        .save(Object.assign(loaded, { weight: Weight.create('1.23') }))
        .unwrap();
      const after = await open([order({ weight: decimal(9, 2) })]);

      await after.migrate();

      expect(await after.load()).toEqual(rows({ weight: '1.23' }));
    });

    test('remove an enum value, or tighten another rule', async () => {
      const { open } = await storing({ status: status('Open', 'Held') }, { status: 'Held' });
      const after = await open([order({ status: status('Open') })]);
      await expect(after.load()).rejects.toThrow('The stored Order with ID 1 no longer parses. status:');

      await after.migrate({ first: [`update "order" set status = 'Open' where status = 'Held'`] });

      expect(await after.load()).toEqual(rows({ status: 'Open' }));
    });

    test('make a field of an optional object required', async () => {
      const box = (note: TypeLike) => optional({ size: Number, note });
      const { open } = await storing({ box: box(optional(String)) }, { box: { size: 1 } }, { box: null });
      const after = await open([order({ box: box(String) })]);
      await after.migrate();
      await expect(after.load()).rejects.toThrow('no longer parses. box.note:');

      await after.migrate({
        last: [`update "order" set box_note = 'none' where box_size is not null and box_note is null`],
      });

      expect(await after.load()).toEqual(rows({ box: { size: 1, note: 'none' } }, { box: null }));
    });

    test('keep empty lists when a list becomes optional', async () => {
      const { open } = await storing({ tags: listOf(String) }, { tags: [] });
      const after = await open([order({ tags: optional(listOf(String)) })]);

      await after.migrate({ last: ['update "order" set tags = true'] });

      expect(await after.load()).toEqual(rows({ tags: [] }));
    });

    test.for([
      {
        change: 'change the type of a field',
        old: { code: String },
        added: { number: optional(Number) },
        copy: 'update "order" set number = cast(code as double precision)',
        stored: { code: '007' },
        loaded: { number: 7 },
      },
      {
        change: 'change an instant to a day',
        old: { at: Date },
        added: { day: optional(RequiredDate('Day')) },
        copy: `update "order" set day = ${name === 'sqlite' ? 'substr(at, 1, 10)' : "(at at time zone 'UTC')::date"}`,
        stored: { at: '2026-03-01T23:00:00.000Z' },
        loaded: { day: '2026-03-01' },
      },
      {
        change: 'change a field to a list',
        old: { tag: String },
        added: { tags: listOf(String) },
        copy: 'insert into order_tags (order_id, list_index, value) select id, 0, tag from "order"',
        stored: { tag: 'a' },
        loaded: { tags: ['a'] },
      },
      {
        change: 'change a list to a field',
        old: { tags: listOf(String) },
        added: { tag: optional(String) },
        copy: 'update "order" set tag = (select value from order_tags where order_id = id and list_index = 0)',
        stored: { tags: ['a'] },
        loaded: { tag: 'a' },
      },
      {
        change: 'change a day to an instant',
        old: { day: RequiredDate('Day') },
        added: { at: optional(Date) },
        copy: `update "order" set at = ${name === 'sqlite' ? "day || 'T00:00:00.000Z'" : "day::timestamp at time zone 'UTC'"}`,
        stored: { day: '2026-03-01' },
        loaded: { at: '2026-03-01T00:00:00.000Z' },
      },
      {
        change: 'move a list to another table',
        old: { tags: listOf(String) },
        added: { labels: listOf(String) },
        copy: 'insert into order_labels select * from order_tags',
        stored: { tags: ['a', 'b'] },
        loaded: { labels: ['a', 'b'] },
      },
    ])('$change', async ({ old, added, copy, stored, loaded }) => {
      const { open } = await storing(old, stored);
      await (await open([order({ ...old, ...added })])).migrate({ last: [copy] });
      const after = await open([order(added)]);

      await after.migrate();

      expect(await after.load()).toEqual(rows(loaded));
    });
  });
}
