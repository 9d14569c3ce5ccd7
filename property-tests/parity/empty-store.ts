import type { Store } from '../../src/persistence/store.ts';

/** The name of a model of which the store holds an aggregate. */
export async function modelInUse(store: Store): Promise<string | undefined> {
  for (const model of store.models) if (await store.repository(model).count()) return model.name;
  return undefined;
}

/** Deletes everything through the store's own port, in rounds, since what is referenced must wait for its referrers. */
export async function deleteAll(store: Store): Promise<void> {
  for (let isShrinking = true; isShrinking;) {
    isShrinking = false;
    for (const model of store.models) {
      const repository = store.repository(model);
      for (const { id } of await repository.find())
        if ((await repository.delete(id)).isSuccess) isShrinking = true;
    }
  }
  const left = await modelInUse(store);
  if (left) {
    throw new Error(
      `checkParity could not delete every ${left} between two runs, as happens when aggregates refer to each other. Give it reset, a function that empties the tables.`,
    );
  }
}
