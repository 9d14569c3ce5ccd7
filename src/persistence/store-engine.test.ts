import { setImmediate } from 'node:timers/promises';
import { Errors, hasReason, Result } from 'trellis-kit';
import { describe, expect, test, vi } from 'vitest';
import { MemoryStorage } from '../../fakes/store/memory-storage.ts';
import { gate } from '../../property-tests/contract/gate.ts';
import {
  Author,
  CONTRACT_MODELS,
  contractStoreOf,
  type Noted,
} from '../../property-tests/contract/contract-models.ts';
import { mappingsOf } from './model-set.ts';
import { StoreEngine } from './store-engine.ts';

/** The engine on a storage that a test can make fail. */
function open() {
  const mappings = mappingsOf(CONTRACT_MODELS);
  const storage = new MemoryStorage(mappings);
  return { storage, ...contractStoreOf(new StoreEngine(storage, mappings)) };
}

function throwing(error: Error) {
  return () => {
    throw error;
  };
}

describe('a transaction', () => {
  const lost = new Error('Connection lost.');

  test('rolls back after the storage threw, even if its work caught the error', async () => {
    const { store, storage, authors, add, authorIds, published } = open();
    const author = new Author('a').note('saved');
    vi.spyOn(storage, 'count').mockImplementation(throwing(lost));

    const outcome = store.transaction(async () => {
      await add(author);
      return Result.success(await authors.count().catch(() => 0));
    });

    await expect(outcome).rejects.toMatchObject({ cause: lost });
    expect([await authorIds(), author.version, published]).toEqual([[], 0, []]);
  });

  test('sends no further call to a storage that threw', async () => {
    const { store, storage, authors } = open();
    vi.spyOn(storage, 'count').mockImplementation(throwing(lost));
    const write = vi.spyOn(storage, 'write');

    const outcome = store.transaction(async () => {
      await authors.count().catch(() => 0);
      return authors.save(new Author('a'));
    });

    await expect(outcome).rejects.toMatchObject({ cause: lost });
    expect(write).not.toHaveBeenCalled();
  });

  test.each(['transaction', 'call'] as const)(
    'and a call in it each have a signal, and aborting that of the %s stops the call',
    async (aborted) => {
      const { store, authors } = open();
      const controllers = { transaction: new AbortController(), call: new AbortController() };
      const reason = new Error('Stopped.');
      let seen: unknown;

      const outcome = store.transaction(async () => {
        controllers[aborted].abort(reason);
        seen = await authors.count(undefined, controllers.call).catch((thrown) => thrown);
        return Result.failure(Errors.domain('Done.'));
      }, controllers.transaction);

      expect((await outcome).isFailure).toBe(true);
      expect(seen).toBe(reason);
    },
  );

  test('that was aborted stops a call that has no signal of its own', async () => {
    const { store, authors } = open();
    const [controller, reason] = [new AbortController(), new Error('Stopped.')];
    let seen: unknown;

    await store.transaction(async () => {
      controller.abort(reason);
      seen = await authors.count().catch((thrown) => thrown);
      return Result.failure(Errors.domain('Done.'));
    }, controller);

    expect(seen).toBe(reason);
  });

  test.for([
    ['a', 'b', 'c'],
    ['b', 'c', 'a'],
    ['c', 'b', 'a'],
  ] as const)('that waited longest loses a deadlock on the fake (%s, then %s, then %s)', async (order) => {
    const { store, authors, add, author } = open();
    await add(new Author('a'), new Author('b'), new Author('c'));
    const next = { a: 'b', b: 'c', c: 'a' };
    const gates = { a: gate(), b: gate(), c: gate() };
    const outcomes = order.map((mine) =>
      store.transaction(async () => {
        await add(await author(mine));
        await gates[mine].passed;
        return authors.save(await author(next[mine]));
      }),
    );

    for (const name of order) {
      await setImmediate();
      gates[name].open();
    }

    const results = await Promise.all(outcomes);
    const isDeadlock = results.map((result) => result.isFailure && hasReason(result.error, 'deadlock'));
    expect(isDeadlock).toEqual([true, false, false]);
  });

  test('reports why it rolled back, even if the rollback fails too', async () => {
    const { store, storage } = open();
    vi.spyOn(storage, 'rollback').mockImplementation(throwing(lost));
    const [bug, failure] = [new Error('Bug.'), Result.failure(Errors.domain('No.'))];

    await expect(store.transaction(throwing(bug))).rejects.toBe(bug);
    expect(await store.transaction(() => failure)).toEqual(failure);
  });
});

describe('events', () => {
  test('that are raised during a save stay uncommitted until the next save', async () => {
    const { authors, add, published } = open();
    const author = new Author('a').note('before');

    const saving = authors.save(author);
    author.note('during');
    await saving.unwrap();

    expect([published, author.uncommittedEvents]).toEqual([['before'], [{ type: 'Noted', text: 'during' }]]);
    await add(author);
    expect(published).toEqual(['before', 'during']);
  });

  test('of one aggregate wait for its earlier events, and those of another do not', async () => {
    const { store, add } = open();
    const slow = gate();
    const handled: string[] = [];
    store.subscribe(async (event) => {
      const { text } = event as Noted;
      if (text === 'first') await slow.passed;
      handled.push(text);
    });
    const author = new Author('a');

    const first = add(author.note('first'));
    await setImmediate();
    const second = add(author.note('second'));
    await add(new Author('b').note('other'));
    await setImmediate();
    slow.open();
    await Promise.all([first, second]);

    expect(handled).toEqual(['other', 'first', 'second']);
  });
});
