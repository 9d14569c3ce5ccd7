import { success } from '../../src/result/result-classes.ts';
import { mustEqual, mustFail, mustSucceed, type ContractRules } from './contract-test.ts';
import { buyer, Login, sale, type Buyer, type Shop } from './shop-models.ts';
import { ROLLBACK_FAILURE } from './transaction-rules.ts';

export const DELETE_RULES: ContractRules<Shop> = {
  async 'deleting an aggregate publishes its events, once'({ sales, add, ids, published }) {
    const sold = sale(1, { tags: ['a'] });
    await add(sold);
    await mustSucceed('Deleting', sales.delete(sold.note('gone')));
    mustEqual('The stored ids', await ids(), [[], [], []]);
    mustEqual('The uncommitted events', sold.uncommittedEvents, []);
    await mustFail('Deleting it again', sales.delete(sold), 'conflict');
    await mustFail('Saving it again', sales.save(sold), 'conflict');
    mustEqual('The published events', published, ['gone']);
  },

  async 'deleting a stale copy is a conflict that changes nothing'({ sales, add, ids, published }) {
    const stale = sale(1);
    await add(stale);
    await add(await mustSucceed('Loading', sales.getById(1)));
    await mustFail(
      'Deleting a stale copy',
      sales.delete(stale.note('gone')),
      'conflict',
      'Sale with ID 1 was changed or deleted after it was loaded',
    );
    mustEqual('The stored ids', await ids(), [[], [1], []]);
    mustEqual('The published and uncommitted events', [published, stale.uncommittedEvents.length], [[], 1]);
  },

  async 'an aggregate cannot delete another one that has its id'({ sales, add, ids }) {
    const old = sale(1, { tags: ['old'] });
    await mustFail('Deleting an aggregate that was never saved', sales.delete(old), 'notFound');
    await add(old);
    await mustSucceed('Deleting by id', sales.delete(1));
    await add(sale(1, { tags: ['new'] }));
    await mustFail('Deleting a copy of the earlier aggregate', sales.delete(old), 'conflict');
    await mustFail('Deleting a new aggregate with a taken id', sales.delete(sale(1)), 'conflict');
    mustEqual('The stored ids', await ids(), [[], [1], []]);
  },

  async 'a copy from a rolled-back save cannot delete, whichever read returned it'(shop) {
    const { store, buyers, add, ids } = shop;
    const load = (): Promise<Buyer> => mustSucceed('Loading', buyers.getById(1));
    await add(buyer(1, 'Ada'));
    const copies: Buyer[] = [];
    await store.transaction(async () => {
      await add(await load());
      const page = await mustSucceed('Reading a page', buyers.findPage(undefined, { limit: 1 }));
      const byKey = await buyers.findByKey({ login: Login.create('Ada') });
      copies.push(await load(), ...page.items, ...(byKey.isSome ? [byKey.value] : []));
      return ROLLBACK_FAILURE;
    });
    // This save takes the version that the rollback freed.
    await add(await load());
    mustEqual('The number of copies', copies.length, 3);
    for (const copy of copies) await mustFail('Deleting the copy', buyers.delete(copy), 'conflict');
    mustEqual('The stored ids', await ids(), [[1], [], []]);
  },

  async 'the events of a deletion wait for the commit, and a rollback restores them'(shop) {
    const { store, buyers, add, published } = shop;
    const leaving = buyer(1);
    await add(leaving);
    leaving.note('gone');
    for (const outcome of [ROLLBACK_FAILURE, success(undefined)]) {
      await store.transaction(async () => {
        await mustSucceed('Deleting', buyers.delete(leaving));
        mustEqual('The events before the commit', published, []);
        return outcome;
      });
    }
    mustEqual('The events after a rollback and a commit', published, ['gone']);
  },
};
