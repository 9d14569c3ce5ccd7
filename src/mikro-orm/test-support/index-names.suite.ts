// Generated index names that would clash.
import { listOf, RequiredString, type Model } from 'trellis-kit';
import { FakeStore } from 'trellis-kit/fakes';
import { describe, expect, test } from 'vitest';
import { databaseWith, modelOf, type NewDatabase } from './migration.ts';

const Code = RequiredString('Code', { maxLength: 9 });

export function indexNamesSuite(name: 'sqlite' | 'postgresql', newDatabase: NewDatabase): void {
  const storing = (models: Model[]) => databaseWith(newDatabase, models);

  describe('index names', () => {
    const long = 'я'.repeat(30);
    const keyed = (option: string) => [
      modelOf('Order', { itemCode: Code }, { [option]: [['itemCode']] }),
      modelOf('OrderItem', { code: Code }, { [option]: [['code']] }),
    ];
    const CLASHES: Record<string, Model[]> = {
      'unique keys of two tables': keyed('unique'),
      'indexes of two tables': keyed('indexes'),
      'references of two tables': [
        modelOf('Order', { itemNext: Number }, { references: { itemNext: 'self' } }),
        modelOf('OrderItem', { next: Number }, { references: { next: 'self' } }),
      ],
      'indexes of a table and its list': [
        modelOf(
          'Order',
          { linesSku: Code, lines: listOf({ sku: Code }) },
          { indexes: [['linesSku'], ['lines.sku']] },
        ),
      ],
      'keys of one table': [
        modelOf(
          'Order',
          { item: Code, code: Code, itemCode: Code },
          { unique: [['item', 'code'], ['itemCode']] },
        ),
      ],
      'a key that is listed twice': [
        modelOf('Order', { code: Code }, { unique: [['code'], ['code']], indexes: [['code'], ['code']] }),
      ],
      'an index and a table': [
        modelOf('Order', { code: Code, codeIndex: listOf(Code) }, { indexes: [['code']] }),
      ],
      'a primary key and a table': [modelOf('Order', { pkey: listOf(Code) }), modelOf('OrderPkeyPkey', {})],
      'names that differ in case': [
        modelOf('Order', { itemCode: Code }, { unique: [['itemCode']], columns: { itemCode: 'Item_Code' } }),
        modelOf('OrderItem', { code: Code }, { unique: [['code']] }),
      ],
      'names that differ after 63 bytes': [
        modelOf(
          'Order',
          { first: Number, second: Number },
          {
            columns: { first: `${long}1`, second: `${long}2` },
            unique: [['first'], ['second']],
            references: { first: 'self', second: 'self' },
          },
        ),
      ],
      'one name of more than 63 bytes': [
        modelOf('Order', { code: Code }, { columns: { code: long }, indexes: [['code']] }),
      ],
    };

    test.for(Object.entries(CLASHES))('every store accepts %s', async ([, models]) => {
      expect(() => new FakeStore(models)).not.toThrow();
      const { before } = await storing(models);
      expect(await before.pendingSql()).toBe('');
    });

    test.for([0, 1])('both keys hold when model %i gets a neighbour with a clashing key', async (first) => {
      const models = keyed('unique');
      const { open } = await storing([models[first]!]);
      const after = await open(models);

      await after.migrate();

      for (const [model, field] of [[models[0], 'itemCode'] as const, [models[1], 'code'] as const]) {
        await after.insert([{ id: 1, [field]: 'a' }], model);
        await expect(after.insert([{ id: 2, [field]: 'a' }], model)).rejects.toThrow(field);
      }
    });

    test('a name that clashes only on the other database stays as it is', async () => {
      const [clash, kept] =
        name === 'sqlite'
          ? ['names that differ after 63 bytes', `order_${long}1_unique`]
          : ['names that differ in case', 'order_Item_Code_unique'];
      const { before } = await storing(CLASHES[clash]!);
      expect(await before.orm.schema.getCreateSchemaSQL()).toContain(kept);
    });
  });
}
