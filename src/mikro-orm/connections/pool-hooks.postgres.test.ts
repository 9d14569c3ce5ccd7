// An application's hooks can hand the store a connection that is not idle.
import { expect, test } from 'vitest';
import { IS_ORM_6, note, openStore } from './test-support/ledger.ts';

interface Client {
  query(sql: string): Promise<unknown>;
}

/** Opens a store whose pool sends `sql` on each new connection once `start` is called, and does not wait for it. */
async function openWithHook(sql: string) {
  let [isStarted, connections] = [false, 0];
  const onConnect = (client: Client) => {
    // The limit ends a store that would reconnect forever.
    if (isStarted && ++connections < 200) client.query(sql).catch(() => undefined);
  };
  const afterCreate = (client: Client, done: () => void) => (onConnect(client), done());
  const opened = await openStore(
    IS_ORM_6
      ? { orm: { pool: { min: 0, max: 1, afterCreate } } }
      : {
          orm: { ensureDatabase: false },
          pg: { onPoolCreated: (pool: NodeJS.EventEmitter) => pool.on('connect', onConnect) },
        },
  );
  await opened.orm.close();
  isStarted = true;
  await opened.orm.em.getConnection().connect();
  return { ...opened, connections: () => connections };
}

test("the store waits for a statement that the pool's hook did not await", async () => {
  const { notes, ids, connections } = await openWithHook('select pg_sleep(0.05)');

  await notes.save(note(1)).unwrap();

  expect([await ids('note'), connections()]).toEqual([[1], 1]);
});

test('a hook that leaves every connection in a transaction is an error', async () => {
  const { notes, ids } = await openWithHook('begin');

  await expect(notes.save(note(1))).rejects.toThrow('was busy or inside a transaction');

  expect(await ids('note')).toEqual([]);
});
