import { createHash } from 'node:crypto';
import { MikroORM } from '@mikro-orm/sqlite';
import {
  Aggregate,
  defineModel,
  Errors,
  listOf,
  RequiredInt,
  RequiredString,
  Specification,
} from 'trellis-kit';
import { FakeRepository, FakeStore } from 'trellis-kit/fakes';
import 'trellis-kit/matchers/vitest';
import { entitySchemas, MikroOrmStore } from 'trellis-kit/mikro-orm';
import { checkFaults, checkRaces } from 'trellis-kit/property-tests';
import { describe, expect, onTestFinished, test } from 'vitest';

class Slug extends RequiredString('Slug', { maxLength: 20 }) {}
class Views extends RequiredInt('Views') {}
class Post extends Aggregate<number> {
  slug = Slug.create(`post-${this.id}`);
  views = Views.create(0);
  tags = ['a'];
  links: number[] = [];
}
const fields = { id: Number, slug: Slug, views: Views, tags: listOf(String), links: listOf(Number) };
const models = [defineModel(Post, fields)] as const;

describe('defineModel rejects', () => {
  test.for([
    [{ unique: [{ fields: ['views'], ignoreCase: true }] }, 'the unique key on views has no string'],
    [{ unique: [{ fields: ['slug'], ignorecase: true }] }, '"ignorecase"'],
    [{ unique: [{ fields: 'slug' }] }, 'a unique key needs a list as fields'],
    [{ unique: [{ fields: ['slug'], ignoreCase: 'yes' }] }, 'ignoreCase must be true or false'],
    [{ unique: [{ fields: ['slg'], ignoreCase: true }] }, 'it has no field "slg"'],
    [
      { unique: [{ fields: ['slug'], ignoreCase: true }], columns: { views: 'slug_folded' } },
      'is used twice',
    ],
    [
      { references: { links: { model: 'self', onDelete: 'cascade' } } },
      'is inside a list, so it cannot cascade',
    ],
    [{ references: { id: { model: 'self', onDelete: 'set null' } } }, "must be 'cascade' or 'restrict'"],
    [{ references: { id: { model: 'self', cascade: true } } }, '"cascade"'],
    [{ references: { id: { model: undefined, onDelete: 'cascade' } } }, 'For a model that is declared later'],
  ] as const)('%j', ([options, message]) => {
    expect(() => defineModel(Post, fields, options as never)).toThrow(message);
  });
});

describe('a call with a mistake rejects, even with no rows', () => {
  const posts: any = new FakeStore(models).repository(Post);
  test.for([
    [
      'select',
      [['title']],
      'select cannot read "title": the model of Post has no such field. Its fields are: id, slug',
    ],
    ['select', ['slug'], 'select needs a list of one field or more'],
    ['select', [['slug'], undefined, { limt: 1 }], 'select has no option "limt"'],
    ['distinct', ['tags.name'], 'distinct cannot read "tags.name"'],
    ['distinct', ['tags', undefined, { limit: 5 }], 'distinct has no option "limit"'],
    ['summarize', [{ groupBy: ['slug'] }], 'summarize has no option "groupBy"'],
    ['summarize', [{ by: 'slug' }], 'summarize takes a list of paths as by'],
    ['summarize', [{ sum: ['slug'] }], 'summarize cannot add up slug'],
    ['findPage', [undefined, { limit: 0 }], 'findPage needs a whole number of 1 or more as limit, not 0'],
    ['findPage', [undefined, { limit: 1, offset: 1 }], 'findPage has no option "offset"'],
    ['findPage', [undefined, { limit: 1, orderBy: { tags: 'asc' } }], 'Cannot order by tags'],
    ['findPage', [], 'findPage takes an object of options'],
    ['delete', [new (class Other extends Aggregate<number> {})(1)], 'Cannot delete Post: it got'],
  ] as const)('%s %j', async ([method, input, message]) => {
    await expect(posts[method](...input)).rejects.toThrow(message);
  });
});

test('an empty cursor is the first page, and anything else that is no cursor is a validation error', async () => {
  const posts = new FakeRepository(models[0]).seed(new Post(1));
  // What a client that has read the source could make.
  const crafted = (json: string) => {
    const payload = Buffer.from(json).toString('base64url');
    const covered = JSON.stringify(['post', [[['id'], false]], payload]);
    return createHash('sha256').update(covered).digest('base64url').slice(0, 8) + payload;
  };

  for (const after of ['', null, undefined, crafted('[0]')])
    expect((await posts.findPage(undefined, { limit: 1, after }).unwrap()).items).toHaveLength(1);
  for (const after of [7, ['a'], {}, ...['[', '{}', '[]', '[null]', '["x"]', '[{}]', '[1,2]'].map(crafted)]) {
    expect(await posts.findPage(undefined, { limit: 1, after: after as string })).toEqual(
      expect.objectContaining({
        error: Errors.validation('The cursor is not valid for this list.', 'after'),
      }),
    );
  }
});

test('a bad cursor is reported for the field that the client sent', async () => {
  const posts = new FakeRepository(models[0]);
  expect(await posts.findPage(undefined, { limit: 1, after: 'x', cursorField: 'cursor' })).toMatchObject({
    error: Errors.validation('The cursor is not valid for this list.', 'cursor'),
  });
  await expect(posts.findPage(undefined, { limit: 1, cursorField: 7 as never })).rejects.toThrow(
    'findPage needs a string as cursorField, not 7.',
  );
});

test('a sum of integers that a number cannot hold throws', async () => {
  const popular = (id: number) =>
    Object.assign(new Post(id), { views: Views.create(Number.MAX_SAFE_INTEGER) });
  const posts = new FakeRepository(models[0]).seed(popular(1), popular(2));

  await expect(posts.summarize({ sum: ['views'] })).rejects.toThrow('The sum of views is 18014398509481982');
});

test('the error for a sum beyond the largest number stays short', async () => {
  const linked = Object.assign(new Post(1), { links: [1e308, 1e308, 5e-324] });
  const posts = new FakeRepository(models[0]).seed(linked);

  await expect(posts.summarize({ sum: ['links'] })).rejects.toThrow('The sum of links is 2e+308, which');
});

test('a FakeRepository without a model deletes a copy, and asks for the model to read fields', async () => {
  const post = new Post(1);
  const posts = new FakeRepository(Post).seed(post);

  await expect(posts.distinct('tags')).rejects.toThrow('Give the FakeRepository the model of Post');
  expect(await posts.delete(post)).toBeSuccess();
});

test('each read is one statement, which touches only the tables and columns that it needs', async () => {
  const sent: string[] = [];
  const onQuery = (sql: string) => (sent.push(sql), sql);
  const orm = await MikroORM.init({ dbName: ':memory:', entities: entitySchemas(models), onQuery });
  onTestFinished(() => orm.close());
  await orm.schema.create();
  const posts = new MikroOrmStore(orm).repository(Post);
  sent.length = 0;

  await posts.select(['tags']);
  await posts.findPage(undefined, { limit: 1, fields: ['tags'] }).unwrap();
  await posts.distinct('tags');
  await posts.summarize({ by: ['tags'] });

  expect(sent).toHaveLength(4);
  expect(sent.filter((sql) => /post_links|slug|views/.test(sql))).toEqual([]);
});

test('each read can be made to fail, or be aborted', async () => {
  const store = new FakeStore(models);
  const posts = store.repository(Post);
  const lost = new Error('The connection was lost.');
  const reads = {
    select: (options?: object) => posts.select(['id'], undefined, options),
    distinct: (options?: object) => posts.distinct('tags', undefined, options),
    summarize: (options?: object) => posts.summarize({}, undefined, options),
    findPage: (options?: object) => posts.findPage(undefined, { limit: 1, ...options }),
  };

  for (const [method, read] of Object.entries(reads)) {
    store.failNext(method as keyof typeof reads, lost);
    await expect(read()).rejects.toBe(lost);
    await expect(read({ signal: AbortSignal.abort(lost) })).rejects.toBe(lost);
    posts.delayNext(method as keyof typeof reads, 1e9);
    await expect(read({ signal: AbortSignal.abort(lost) })).rejects.toBe(lost);
  }
  posts.failNext('findPage', Errors.validation('No.'));
  expect(await reads.findPage()).toBeFailure('validation');
});

describe('the simulator', () => {
  const arrange = ({ store }: { store: any }) => store.repository(Post) as FakeRepository<Post>;
  const tagged = Specification.where<Post>({ tags: { some: 'a' } });

  test.for([
    ['Post.select(["id"], tags has some (the item = "a"))', (posts) => posts.select(['id'], tagged)],
    ['Post.distinct("tags")', (posts) => posts.distinct('tags')],
    ['Post.summarize({ by: ["id"] })', (posts) => posts.summarize({ by: ['id'] })],
    ['Post.findPage()', async (posts) => (await posts.findPage(undefined, { limit: 1 }).unwrap()).items],
  ] as [string, (posts: FakeRepository<Post>) => Promise<unknown[]>][])('sees %s', async ([call, read]) => {
    const addFirst = (id: number) => async (posts: FakeRepository<Post>) =>
      (await read(posts)).length ? undefined : posts.save(new Post(id));

    await expect(
      checkRaces({
        models,
        arrange,
        useCases: { first: addFirst(1), second: addFirst(2) },
        invariants: { 'there is one post': async (posts) => (await posts.count()) === 1 },
      }),
    ).rejects.toThrow(call);
    await expect(
      checkFaults({
        models,
        arrange,
        useCase: (posts) =>
          posts
            .save(new Post(1))
            .tap(() => read(posts))
            .bind(() => posts.save(new Post(2))),
      }),
    ).rejects.toThrow(call);
  });

  test('finds that delete(id) loses an update, and that delete(aggregate) does not', async () => {
    const check = (target: (post: Post) => Post | number) =>
      checkRaces({
        models,
        arrange: async (stage) => (
          await arrange(stage).save(new Post(1)).unwrap(),
          { posts: arrange(stage), isRead: false }
        ),
        useCases: {
          read: (world) =>
            world.posts
              .getById(1)
              .bind((post) => world.posts.save(Object.assign(post, { views: Views.create(1) })))
              .tap(() => (world.isRead = true)),
          prune: ({ posts }) =>
            posts.getById(1).tap((post) => post.views.value || posts.delete(target(post)).then()),
        },
        invariants: {
          'a post that was read is kept': async ({ posts, isRead }) => !isRead || posts.exists(1),
        },
      });

    await expect(check(({ id }) => id)).rejects.toThrow('a post that was read is kept');
    await check((post) => post);
  });
});
