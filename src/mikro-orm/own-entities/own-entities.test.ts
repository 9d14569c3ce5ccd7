import { MikroORM } from '@mikro-orm/sqlite';
import { listOf, optional, RequiredString } from 'trellis-kit';
import { columnType, valueProperties } from 'trellis-kit/mikro-orm';
import { expect, test } from 'vitest';
import { ownEntitiesSuite } from './own-entities-suite.sample.ts';

ownEntitiesSuite(async (entities) => {
  const orm = await MikroORM.init({ dbName: ':memory:', entities });
  await orm.schema.execute(await orm.schema.getCreateSchemaSQL());
  return { orm, table: 'item', close: () => orm.close() };
});

test('what cannot be mapped is refused where it is declared', () => {
  class Tag extends RequiredString('Tag') {}
  class Post {
    tags: Tag[] = [];
  }
  expect(() => columnType(optional(Tag) as any)).toThrow('Map optional(…) with valueProperties');
  expect(() => valueProperties(Post, { tags: listOf(Tag) })).toThrow('tags is a list');
});
