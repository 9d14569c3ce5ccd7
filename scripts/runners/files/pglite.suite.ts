import { MikroORM } from '@mikro-orm/pglite';
import { Aggregate, defineModel, Errors, Result, type Model } from 'trellis-kit';
import { entitySchemas, MikroOrmStore } from 'trellis-kit/mikro-orm';
import { checkParity, storeContract } from 'trellis-kit/property-tests';
import { afterAll, describe, expect, test } from 'vitest';
import { ZOO } from './zoo.ts';

// PGlite takes seconds to start, so the tests share one instance, and each has a schema of its own.
const owner = await MikroORM.init({ entities: [], discovery: { warnWhenNoEntities: false } });
const pglite = await owner.em.getConnection().getNativeClient();
afterAll(() => owner.close());
let schemas = 0;

async function open(models: readonly Model[]) {
  const orm = await MikroORM.init({
    entities: entitySchemas(models),
    schema: `test_${++schemas}`,
    driverOptions: { pglite },
  });
  await orm.schema.execute(await orm.schema.getCreateSchemaSQL());
  return Object.assign(new MikroOrmStore(orm), { orm, close: () => orm.close() });
}

/** One statement, so that references are checked when every table is empty. */
async function emptyTables(orm: MikroORM): Promise<void> {
  const deletes = [...orm.getMetadata().getAll().values()].map(
    ({ tableName }, index) => `d${index} as (delete from ${orm.config.get('schema')}."${tableName}")`,
  );
  await orm.em.getConnection().execute(`with ${deletes.join(', ')} select 1`);
}

describe('the store contract', () => {
  for (const { name, run } of storeContract({
    open,
    canOverlap: false,
    strictStaleness: true,
    modelStore: true,
  }))
    test(name, run);
});

test('the fake and PGlite answer alike, on every type of field', { timeout: 600_000 }, async () => {
  const store = await open(ZOO);
  const { operations } = await checkParity({ store, reset: () => emptyTables(store.orm) }, { seed: 1 });
  expect(operations).toBeGreaterThan(500);
});

describe('one connection', () => {
  class Ticket extends Aggregate<number> {}

  async function openTickets() {
    const store = await open([defineModel(Ticket, { id: Number })]);
    return { store, tickets: store.repository(Ticket) };
  }

  /** Starts `outside` while a transaction that saved ticket 1 is open, and then rolls that transaction back. */
  async function duringTransaction<T>(
    { store, tickets }: Awaited<ReturnType<typeof openTickets>>,
    outside: () => PromiseLike<T>,
  ): Promise<T> {
    const saved = Promise.withResolvers<void>();
    const running = saved.promise.then(outside);
    await store.transaction(async () => {
      await tickets.save(new Ticket(1)).unwrap();
      saved.resolve();
      await new Promise(setImmediate);
      return Result.failure(Errors.domain('No.'));
    });
    return running;
  }

  test('a save from outside a transaction survives its rollback', async () => {
    const opened = await openTickets();
    await duringTransaction(opened, () => opened.tickets.save(new Ticket(2)).unwrap());
    expect((await opened.tickets.find()).map(({ id }) => id)).toEqual([2]);
  });

  test("the ORM's own query waits for the transaction, and a direct query joins it", async () => {
    const opened = await openTickets();
    const sql = `select id from ${opened.store.orm.config.get('schema')}.ticket`;
    const [throughOrm, direct] = await duringTransaction(opened, () =>
      Promise.all([opened.store.orm.em.getConnection().execute(sql), pglite.query(sql)]),
    );
    expect(throughOrm).toHaveLength(0);
    expect(direct.rows).toHaveLength(1);
  });

  test('a store call inside em.transactional throws instead of hanging', async () => {
    const { store, tickets } = await openTickets();
    await expect(store.orm.em.fork().transactional(() => tickets.count())).rejects.toThrow(
      'Cannot use the store inside em.transactional()',
    );
  });

  test('an aborted transaction saves nothing, and frees the connection', async () => {
    const { store, tickets } = await openTickets();
    const request = new AbortController();
    const saving = store.transaction(
      () => tickets.save(new Ticket(1)).tap(() => request.abort(new Error('The client left.'))),
      { signal: request.signal },
    );
    await expect(saving).rejects.toThrow('The client left.');
    expect(await tickets.count()).toBe(0);
  });
});

test('a joined em.transactional commits and rolls back the saves inside it', async () => {
  class Note extends Aggregate<number> {}
  const { orm } = await open([defineModel(Note, { id: Number })]);
  const notes = new MikroOrmStore(orm, { joinOrmTransactions: true }).repository(Note);

  await orm.em.fork().transactional(async () => notes.save(new Note(1)).unwrap());
  const failing = orm.em.fork().transactional(async () => {
    await notes.save(new Note(2)).unwrap();
    throw new Error('No.');
  });

  await expect(failing).rejects.toThrow('No.');
  expect((await notes.find()).map(({ id }) => id)).toEqual([1]);
});
