// SQLite itself follows a cascade for 1,000 levels at most.
import { listOf, optional, Result } from 'trellis-kit';
import 'trellis-kit/matchers/vitest';
import { MikroOrmStore } from 'trellis-kit/mikro-orm';
import { expect, test } from 'vitest';
import { createDatabase, modelOf, newSqliteDatabase } from './test-support/migration.ts';

const LENGTH = 1010;
const reply = modelOf(
  'Reply',
  { parentId: optional(Number), tags: listOf(String) },
  { references: { parentId: { model: 'self', onDelete: 'cascade' } } },
);
const pin = modelOf('Pin', { replyId: Number }, { references: { replyId: reply } });

test('a chain of over 1,000 replies is deleted whole, or not at all', async () => {
  const { orm, create, sql, insert } = await (await createDatabase(newSqliteDatabase))([reply, pin]);
  await create();
  await sql(
    `with recursive chain(n) as (select 0 union all select n + 1 from chain where n < ${LENGTH - 1}) ` +
      'insert into reply (id, parent_id, version) select n, nullif(n - 1, -1), 1 from chain',
  );
  await insert([{ id: LENGTH, parentId: LENGTH - 1, tags: ['last'] }]);
  await insert([{ id: 1, replyId: 1000 }], pin);
  const store = new MikroOrmStore(orm);
  const replies = store.repository(reply);
  const second = await replies.getById(1).unwrap();

  await store
    .transaction(async () => {
      expect(await replies.delete(1)).toHaveErrorDetail('Reply with ID 1 is still referenced by Pin');
      expect(await replies.count()).toBe(LENGTH + 1);
      await store.repository(pin).delete(1).unwrap();
      return Result.success();
    })
    .unwrap();
  await replies.delete(second).unwrap();

  expect(await sql('select id from reply')).toEqual([{ id: 0 }]);
  expect(await sql('select * from reply_tags')).toEqual([]);
});
