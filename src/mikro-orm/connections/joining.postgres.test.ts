import { TransactionPropagation } from '@mikro-orm/core';
import { MikroOrmStore } from 'trellis-kit/mikro-orm';
import { expect, test, vi } from 'vitest';
import { joiningSuite, openJoining, type OpenOrm } from './test-support/joining.suite.ts';
import { note, Note, openPostgres } from './test-support/ledger.ts';

const openOrm: OpenOrm = async (entities) => (await openPostgres({ entities, poolSize: 2 })).orm;

joiningSuite(openOrm);

test('nothing is published if the application caught the error of a statement that spoiled the transaction', async () => {
  const { em, notes, noted, audit, published, stored } = await openJoining(openOrm);
  const saved = noted(1);

  const outer = em.transactional(async () => {
    await notes.save(saved).unwrap();
    await audit(1);
    await audit(1).catch(() => undefined);
  });

  await expect(outer).rejects.toThrow('current transaction is aborted');
  expect([await stored(), published, saved.version]).toEqual([[[], []], [], 0]);
});

test('a store call joins the innermost transaction, even one that is independent', async () => {
  const { em, notes, noted, published, stored } = await openJoining(openOrm);

  const outer = em.transactional(async (inner) => {
    await notes.save(noted(1)).unwrap();
    await inner.transactional(() => notes.save(noted(2)).unwrap(), {
      propagation: TransactionPropagation.REQUIRES_NEW,
    });
    throw new Error('Stopped.');
  });

  await expect(outer).rejects.toThrow('Stopped.');
  expect([await stored(), published]).toEqual([[[2], []], [2]]);
});

test('a transaction cannot commit after a store call in a nested one has timed out', async () => {
  const { orm, holding, ids } = await openPostgres({ poolSize: 2, pg: { query_timeout: 500 } });
  const notes = new MikroOrmStore(orm, { joinOrmTransactions: true }).repository(Note);
  const [first, locked] = [note(1), note(2)];
  await notes.save(locked).unwrap();

  const outer = orm.em.fork().transactional(async (em) => {
    await notes.save(first).unwrap();
    const nested = em.transactional(async () => {
      await holding('select * from $schema.note for update', () => notes.save(locked).unwrap());
    });
    await expect(nested).rejects.toThrow('Query read timeout');
  });

  await expect(outer).rejects.toThrow('cannot go on');
  expect([await ids('note'), first.version]).toEqual([[2], 0]);
});

test('a commit waits for an aborted save that is still running, and does not include it', async () => {
  const { orm, holding, busy, sql } = await openPostgres({ poolSize: 2 });
  const store = new MikroOrmStore(orm, { joinOrmTransactions: true });
  const [notes, locked] = [store.repository(Note), note(1, 'before')];
  await notes.save(locked).unwrap();
  const controller = new AbortController();
  let outer: Promise<void> | undefined;

  await holding('select * from $schema.note for update', async () => {
    const rejected = vi.fn();
    outer = orm.em.fork().transactional(async () => {
      await notes.save(note(2, 'kept')).unwrap();
      await store
        .transaction(() => notes.save(Object.assign(locked, { text: 'after' })), controller)
        .unwrap()
        .catch(rejected);
    });
    await expect.poll(busy, { timeout: 5000 }).toContainEqual({ state: 'active', wait_event_type: 'Lock' });
    controller.abort();
    await vi.waitFor(() => expect(rejected).toHaveBeenCalled(), 5000);
  });
  await outer;

  expect(await sql('select text from $schema.note order by id')).toEqual([
    { text: 'before' },
    { text: 'kept' },
  ]);
});
