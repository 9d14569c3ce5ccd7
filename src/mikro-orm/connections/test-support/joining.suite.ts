// Store calls inside em.transactional, on either database and on MikroORM 6 and 7.
import { EntitySchema, type MikroORM } from '@mikro-orm/core';
import { Errors, Result } from 'trellis-kit';
import 'trellis-kit/matchers/vitest';
import { entitySchemas, MikroOrmStore } from 'trellis-kit/mikro-orm';
import { describe, expect, test } from 'vitest';
import { ledger, Ledger, models, note, Note } from './ledger.ts';

class Audit {
  declare id: number;
}

export type OpenOrm = (entities: EntitySchema[]) => Promise<Pick<MikroORM, 'em' | 'config' | 'getMetadata'>>;

const stop = new Error('Stopped.');

export async function openJoining(openOrm: OpenOrm) {
  const properties = { id: { type: 'integer', primary: true, autoincrement: false } } as const;
  const orm = await openOrm([...entitySchemas(models), new EntitySchema({ class: Audit, properties })]);
  const store = new MikroOrmStore(orm, { joinOrmTransactions: true });
  const notes = store.repository(Note);
  const published: unknown[] = [];
  store.subscribe((_, { id }) => published.push(id));
  return {
    orm,
    store,
    notes,
    published,
    em: orm.em.fork(),
    /** A new note with one event. */
    noted: (id: number, text = '') => {
      const created = note(id, text);
      (created as any).raise({ type: 'Noted' });
      return created;
    },
    audit: (id: number) => orm.em.insert(Audit, { id }),
    /** The ids of the stored notes, and of the application's own entities. */
    stored: async () => [
      (await notes.find()).map(({ id }) => id),
      (await orm.em.fork().find(Audit, {}, { orderBy: { id: 'asc' } })).map(({ id }) => id),
    ],
  };
}

export function joiningSuite(openOrm: OpenOrm): void {
  const open = () => openJoining(openOrm);

  describe('with joinOrmTransactions', () => {
    test('the store and the ORM commit together, and events wait for that commit', async () => {
      const { em, store, notes, noted, published, stored } = await open();

      await em.transactional(async (inner) => {
        inner.create(Audit, { id: 1 });
        await notes.save(noted(1, 'a returning b')).unwrap();
        await store.transaction(() => store.repository(Ledger).save(ledger(2, 'a'))).unwrap();
        await notes.save(await notes.getById(1).unwrap()).unwrap();
        expect(published).toEqual([]);
      });

      expect(published).toEqual([1]);
      expect(await stored()).toEqual([[1], [1]]);
      expect(await store.repository(Ledger).distinct('lines')).toEqual(['a']);
    });

    test('a rollback undoes both, publishes nothing, and restores versions and events', async () => {
      const { em, store, notes, noted, audit, published, stored } = await open();
      const [first, second] = [noted(1), noted(2)];
      let loaded: Note | undefined;

      const outer = em.transactional(async () => {
        await audit(1);
        await notes.save(first).unwrap();
        await store.transaction(() => notes.save(second)).unwrap();
        loaded = await notes.getById(1).unwrap();
        throw stop;
      });

      await expect(outer).rejects.toBe(stop);
      expect([await stored(), published]).toEqual([[[], []], []]);
      expect([first, second].map((each) => [each.version, each.uncommittedEvents.length])).toEqual([
        [0, 1],
        [0, 1],
      ]);
      await notes.save(first).unwrap();
      expect(published).toEqual([1]);
      expect(await notes.save(loaded!)).toBeFailure('conflict');
    });

    test("a rollback through the driver's own transaction publishes nothing", async () => {
      const { em, notes, noted, published, stored } = await open();
      const saved = noted(1);

      const outer = em.transactional(async (inner) => {
        await notes.save(saved).unwrap();
        // knex returns a promise, and Kysely a command.
        await (await inner.getTransactionContext().rollback())?.execute?.();
      });

      await expect(outer).rejects.toThrow('was ended through the driver');
      expect([await stored(), published, saved.version]).toEqual([[[], []], [], 0]);
    });

    test('a flush that fails after the callback publishes nothing', async () => {
      const { em, notes, noted, audit, published, stored } = await open();

      const outer = em.transactional(async (inner) => {
        await notes.save(noted(1)).unwrap();
        await audit(1);
        inner.create(Audit, { id: 1 });
      });

      await expect(outer).rejects.toThrow(/unique/i);
      expect([await stored(), published]).toEqual([[[], []], []]);
    });

    test('a conflict is a failure, and the transaction goes on', async () => {
      const { em, notes, noted, audit, stored } = await open();

      await em.transactional(async () => {
        await audit(1);
        await notes.save(noted(1)).unwrap();
        expect(await notes.save(noted(1))).toBeFailure('conflict');
        await audit(2);
      });

      expect(await stored()).toEqual([[1], [1, 2]]);
    });

    test('savepoints of both kinds nest in any order', async () => {
      const { em, store, notes, noted, audit, published, stored } = await open();
      const save = (id: number) => notes.save(noted(id)).unwrap();

      await em.transactional(async (outer) => {
        await outer.transactional(() => save(1));
        await outer.transactional(() => save(2).then(() => Promise.reject(stop))).catch(() => undefined);
        await store.transaction(async () => {
          await outer.transactional(() => save(3));
          await audit(3);
          return Result.failure(Errors.domain('No.'));
        });
        await store.transaction(async () => {
          await outer.transactional(() => save(4).then(() => Promise.reject(stop))).catch(() => undefined);
          await outer.transactional(() => save(5));
          return Result.success();
        });
        expect(published).toEqual([]);
      });

      expect([await stored(), published]).toEqual([
        [[1, 5], []],
        [1, 5],
      ]);
    });

    test('a subscriber can use the store and the ORM', async () => {
      const { em, store, notes, noted, audit, stored } = await open();
      store.subscribe(() => audit(2).then(() => notes.save(note(2))));

      await em.transactional(() => notes.save(noted(1)).unwrap());

      expect(await stored()).toEqual([[1, 2], [2]]);
    });

    test('events are published although a hook of the application throws after the commit', async () => {
      const { orm, notes, noted, published, stored } = await open();
      const em = orm.em.fork({ freshEventManager: true });
      em.getEventManager().registerSubscriber({ afterTransactionCommit: () => Promise.reject(stop) });
      const saved = noted(1);

      await expect(em.transactional(() => notes.save(saved).unwrap())).rejects.toThrow();

      expect([await stored(), published, saved.version]).toEqual([[[1], []], [1], 1]);
    });

    test("the application's hook can call the store just before the commit", async () => {
      const { orm, notes, noted, published, stored } = await open();
      const em = orm.em.fork({ freshEventManager: true });
      em.getEventManager().registerSubscriber({
        beforeTransactionCommit: () => notes.save(noted(2)).unwrap(),
      });

      await em.transactional(() => notes.save(noted(1)).unwrap());

      expect([await stored(), published]).toEqual([
        [[1, 2], []],
        [1, 2],
      ]);
    });

    test('a store that is created inside a nested transaction cannot join it', async () => {
      const orm = await openOrm(entitySchemas(models));
      const count = () => new MikroOrmStore(orm, { joinOrmTransactions: true }).repository(Note).count();

      await expect(orm.em.fork().transactional((em) => em.transactional(count))).rejects.toThrow(
        'Create the store first.',
      );
    });

    test('after a store call threw, the transaction can only roll back', async () => {
      const { em, notes, noted, audit, published, stored } = await open();
      const connection = em.getConnection('write');

      const outer = em.transactional(async () => {
        await audit(1);
        await notes.save(noted(1)).unwrap();
        const execute = connection.execute.bind(connection);
        connection.execute = () => Promise.reject(stop);
        await notes.count().catch(() => undefined);
        connection.execute = execute;
      });

      await expect(outer).rejects.toThrow('This transaction cannot go on');
      expect([await stored(), published]).toEqual([[[], []], []]);
    });

    test('a call that comes after the transaction ended throws, and does not commit by itself', async () => {
      const { em, notes, noted, stored } = await open();
      let finish = (): void => undefined;
      let late: Promise<unknown> | undefined;

      const outer = em.transactional(async () => {
        late = new Promise<void>((resolve) => (finish = resolve)).then(() => notes.save(noted(1)));
        throw stop;
      });
      await expect(outer).rejects.toBe(stop);
      finish();

      await expect(late).rejects.toThrow('belongs to a transaction that is over');
      expect(await stored()).toEqual([[], []]);
    });

    test('a late call throws too if the store was used in the transaction', async () => {
      const { em, notes, noted, stored } = await open();
      let finish = (): void => undefined;
      let late: Promise<unknown> | undefined;

      await em.transactional(async () => {
        await notes.save(noted(1)).unwrap();
        late = new Promise<void>((resolve) => (finish = resolve)).then(() => notes.save(noted(2)));
      });
      finish();

      await expect(late).rejects.toThrow('belongs to a transaction that is over');
      expect(await stored()).toEqual([[1], []]);
    });

    test('a save that was not awaited commits with the transaction, and its events are published', async () => {
      const { em, notes, noted, published, stored } = await open();

      await em.transactional(async () => {
        void notes.save(noted(1));
        void notes.save(noted(2));
      });

      expect([await stored(), published]).toEqual([
        [[1, 2], []],
        [1, 2],
      ]);
    });

    test('two stores on one ORM each publish their own events', async () => {
      const { orm, em, notes, noted, published } = await open();
      const others: unknown[] = [];

      await em.transactional(async () => {
        const other = new MikroOrmStore(orm, { joinOrmTransactions: true });
        other.subscribe((_, { id }) => others.push(id));
        await notes.save(noted(1)).unwrap();
        await other.repository(Note).save(noted(2)).unwrap();
      });

      expect([published, others]).toEqual([[1], [2]]);
    });
  });
}
