import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MikroORM, RequestContext, type EntityManager } from '@mikro-orm/core';
import { testDatabase } from 'trellis-kit/fakes/mikro-orm';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { config, like, likesOf, Post, seed } from './blog.ts';
import { messageOf, race } from './checks.suite.ts';

const IS_ORM_6 = 'initSync' in MikroORM;

/** Ways in which an app could lead the ORM off its test database, or out of the kit's sight. */
export function isolationSuite(postgres: string | undefined): void {
  async function open(options: object = {}) {
    const database = await testDatabase({ ...config, ...options }, { postgres });
    onTestFinished(database.close);
    return database;
  }

  describe("the app's own ORM", () => {
    type Enter = (em: EntityManager, work: () => Promise<unknown>) => Promise<unknown>;

    test.for<[string, Enter]>([
      ['request context', (em, work) => RequestContext.create(em, work)],
      ['transaction', (em, work) => em.fork().transactional(work)],
    ])('is not reached through its %s', async ([, enter]) => {
      const [app, database] = [await open(), await open()];
      await seed(app.orm.em);

      const deleting = enter(app.orm.em, async () => database.orm.em.fork().nativeDelete(Post, {}));

      await expect(deleting).rejects.toThrow('inside a context of another MikroORM instance');
      expect(await likesOf(app.orm.em)).toEqual([0, 0]);
    });

    test('is not reached through the context option', async () => {
      const app = await open();
      const context = vi.fn();
      const database = await open({ context });
      const scoped = database.orm.em.fork({ useContext: true });
      context.mockReturnValue(app.orm.em.fork());

      await expect(seed(scoped)).rejects.toThrow('inside a context of another MikroORM instance');
      expect(await likesOf(app.orm.em)).toEqual([]);
    });
  });

  test.for<[string, (orm: MikroORM) => Promise<unknown>]>([
    ['closes', (orm) => orm.close()],
    ['connects', (orm) => orm.connect()],
    ['reconnects', (orm) => orm.reconnect()],
  ])('after the app %s the ORM, its statements are still recorded and checked', async ([, act]) => {
    const database = await open();

    await act(database.orm);

    await seed(database.orm.em);
    expect(database.queries).toContainEqual(expect.stringContaining('insert into'));
    expect(await messageOf(race(database, [(em) => like(em, 1)]))).toContain('likes is 1, but would be 2');
  });

  test('the ORM cannot be moved to another database, or drop one', async () => {
    const [app, { orm, reset }] = [await open(), await open()];
    const [own, other] = [orm.config.get('dbName'), postgres ? app.orm.config.get('dbName')! : ''];
    await seed(app.orm.em);

    await expect(orm.reconnect({ dbName: other })).rejects.toThrow('cannot connect with another dbName');
    await expect(orm.reconnect({ user: 'app' })).rejects.toThrow('cannot connect with another user');
    if (postgres) await expect(orm.schema.dropDatabase(other)).rejects.toThrow('use database.reset()');
    await reset();

    expect([orm.config.get('dbName'), await likesOf(orm.em)]).toEqual([own, []]);
    expect(await likesOf(app.orm.em)).toEqual([0, 0]);
  });

  test("the app's options are not changed", async () => {
    const options = { discovery: {}, extensions: [] };
    await open(options);
    expect(options).toEqual({ discovery: {}, extensions: [] });
  });

  test.skipIf(IS_ORM_6)('a connection that the kit could not watch is an error', async () => {
    const register = (orm: MikroORM) => (orm.driver.getConnection() as any).getClient();
    await expect(open({ extensions: [{ register }] })).rejects.toThrow('cannot see the statements');
  });

  test.skipIf(IS_ORM_6)('a stream is recorded', async () => {
    const database = await open();
    await seed(database.orm.em);
    database.clearQueries();

    const posts = [];
    for await (const post of (database.orm.em.fork() as any).stream(Post)) posts.push(post);

    expect([posts.length, database.queries]).toEqual([2, [expect.stringMatching(/^select .* from .post./)]]);
  });

  // Jest and ts-node compile only what is loaded with require.
  test.runIf(IS_ORM_6)('in a CommonJS project, entity files are loaded with require', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'entities-'));
    const core = JSON.stringify(createRequire(import.meta.url).resolve('@mikro-orm/core'));
    writeFileSync(join(folder, 'package.json'), '{}');
    writeFileSync(
      join(folder, 'note.entity.js'),
      `const properties = { id: { type: 'number', primary: true } };
      Object.assign(exports, { Note: new (require(${core}).EntitySchema)({ name: 'Note', properties }) });`,
    );
    const cwd = vi.spyOn(process, 'cwd').mockReturnValue(folder);
    onTestFinished(() => (cwd.mockRestore(), rmSync(folder, { recursive: true })));

    const { orm } = await open({ baseDir: folder, entities: ['./*.entity.js'] });

    expect(await orm.em.getConnection().execute('select * from note')).toEqual([]);
  });
}
