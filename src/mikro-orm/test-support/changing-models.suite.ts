// What a generated migration does with each change to a model.
import { optional, type ModelOptions } from 'trellis-kit';
import { describe, expect, test } from 'vitest';
import { createDatabase, type NewDatabase } from './migration.ts';
import { order, rows, storeOrders, text } from './changing-order.ts';
import { NARROWING, SAFE, UNSAFE } from './model-changes.ts';

export function changingModelsSuite(name: 'sqlite' | 'postgresql', newDatabase: NewDatabase): void {
  const storing = (fields: object, ...states: object[]) => storeOrders(newDatabase, fields, states);

  describe.for(['migrate', 'update'] as const)('with %s', (apply) => {
    test.for(Object.entries(SAFE))('it is safe to %s', async ([, change]) => {
      const { open } = await storing(change.from, change.stored);
      const after = await open([order(change.to, change.options, change.name)]);

      await after[apply]();

      const expected = rows(change.loaded ?? change.stored);
      expect(await after.load()).toEqual(expected);
      const [loaded] = await after.repository().find();
      await after.repository().save(loaded).unwrap();
      expect(await after.load()).toEqual(expected);
      expect(await after.pendingSql()).toBe('');
    });

    test.for(Object.entries(UNSAFE))('it fails, and changes nothing, to %s', async ([, change]) => {
      const { open, before } = await storing(change.from, change.stored);
      const after = await open([order(change.to, change.options, change.name)]);

      await expect(after[apply]()).rejects.toThrow(change.error);

      expect(await before.load()).toEqual(rows(change.stored));
      expect(await before.pendingSql()).toBe('');
    });

    test.for(Object.entries(NARROWING))('no value is cut or rounded if you %s', async ([, change]) => {
      const { open, before } = await storing(change.from, change.stored);
      const after = await open([order(change.to)]);

      if (name === 'postgresql') await expect(after[apply]()).rejects.toThrow('has values that would change');
      else await after[apply]().then(() => expect(after.load()).rejects.toThrow('no longer parses'));

      expect(await before.load()).toEqual(rows(change.stored));
    });

    test('a unique key over duplicates fails, and changes nothing', async () => {
      const { open, before } = await storing({ code: text(9) }, { code: 'a' }, { code: 'a' });
      const after = await open([order({ code: optional(text(9)) }, { unique: [['code']] })]);

      await expect(after[apply]()).rejects.toThrow(/unique/i);

      expect(await before.load()).toEqual(rows({ code: 'a' }, { code: 'a' }));
      expect(await before.pendingSql()).toBe('');
    });

    const ignoringCase = (fields: object) =>
      order(fields, { unique: [{ fields: ['code'], ignoreCase: true }] });

    test('ignoreCase protects the rows that are already stored', async () => {
      const fields = { code: optional(text(9)) };
      const codes = ['Sales', 'ÉLAN', 'Οδος', "Ж'?𐐀", 'İıß', null];
      const open = await createDatabase(newDatabase);
      const before = await open([order(fields, { unique: [['code']] })]);
      await before.create();
      await before.insert(rows(...codes.map((code) => ({ code }))));
      const after = await open([ignoringCase(fields)]);

      await after[apply]();

      expect(await after.load()).toEqual(rows(...codes.map((code) => ({ code }))));
      for (const code of ['sALES', 'élan', 'ΟΔΟΣ', "ж'?𐐨", 'İıẞ'])
        await expect(after.insert([{ id: 9, lines: [], code }])).rejects.toThrow('has the same code');
      await after.insert([{ id: 9, lines: [], code: 'elan' }]);
      expect(await after.pendingSql()).toBe('');
    });

    test('ignoreCase fails, and changes nothing, if two rows differ only in case', async () => {
      const { open, before } = await storing({ code: text(9) }, { code: 'É' }, { code: 'é' });
      const after = await open([ignoringCase({ code: text(9) })]);

      await expect(after[apply]()).rejects.toThrow(/unique/i);

      expect(await before.load()).toEqual(rows({ code: 'É' }, { code: 'é' }));
      expect(await before.pendingSql()).toBe('');
    });

    test('a reference can start to cascade, and later changes keep the rows that it reaches', async () => {
      const fields = { parentId: optional(Number) };
      const cascading: ModelOptions = { references: { parentId: { model: 'self', onDelete: 'cascade' } } };
      const stored = rows({ parentId: 2, note: 'a' }, { parentId: null, note: 'b' });
      const open = await createDatabase(newDatabase);
      const before = await open([order({ ...fields, note: String }, { references: { parentId: 'self' } })]);
      await before.create();
      await before.insert(stored.toReversed());

      await (await open([order({ ...fields, note: String }, cascading)]))[apply]();
      const after = await open([order({ ...fields, note: optional(String) }, cascading)]);
      await after[apply]();

      expect(await after.load()).toEqual(stored);
      expect(await after.pendingSql()).toBe('');
      await after.sql('delete from "order" where id = 2');
      expect(await after.load()).toEqual([]);
    });
  });
}
