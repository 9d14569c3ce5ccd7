import {
  Aggregate,
  defineModel,
  Maybe,
  optional,
  RequiredString,
  ValueObject,
  type ModelStore,
} from 'trellis-kit';
import { FakeRepository, FakeStore } from 'trellis-kit/fakes';
import { sqliteStore } from 'trellis-kit/fakes/sqlite';
import { Money } from 'trellis-kit/primitives';
import { checkParity, checkRaces } from 'trellis-kit/property-tests';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

class Name extends RequiredString('Name', { maxLength: 20 }) {}
class Handle extends ValueObject('Handle', { site: optional(Name), user: Name }) {}

class Member extends Aggregate<number> {
  team = 1;
  name = Name.create('Ada');
  code = Name.create('Code');
  fee = Money.create('1 USD');
  handle = Maybe.some(Handle.create({ site: 'Example', user: 'Ada' }));
  contact = { nick: Name.create('Countess') };
}

const model = defineModel(
  Member,
  {
    id: Number,
    team: Number,
    name: Name,
    code: Name,
    fee: Money,
    handle: optional(Handle),
    contact: { nick: Name },
  },
  {
    unique: [
      { fields: ['team', 'name'], ignoreCase: true },
      { fields: ['handle'], ignoreCase: true },
      { fields: ['contact.nick'], ignoreCase: true },
      ['code'],
      ['name', 'fee'],
    ],
  },
);
const name = Name.create('aDA');

describe.for([
  ['the fake', async () => new FakeStore([model])],
  ['SQLite', () => sqliteStore([model])],
] as const)('findByKey on %s', ([, open]) => {
  let store: ModelStore & { close(): Promise<void> };
  beforeAll(async () => {
    store = await open();
    await store.repository(Member).save(new Member(1)).unwrap();
  });
  afterAll(() => store.close());

  test('compares as the key with those fields does', async () => {
    const members = store.repository(Member);
    const has = async (key: Parameters<typeof members.findByKey>[0]) => (await members.findByKey(key)).isSome;

    expect(await has({ name, team: 1 })).toBe(true);
    expect(await has({ name, team: 2 })).toBe(false);
    expect(await has({ handle: Handle.create({ site: 'EXAMPLE', user: 'ada' }) })).toBe(true);
    expect(await has({ 'contact.nick': Name.create('COUNTESS') })).toBe(true);
    expect(await has({ code: Name.create('Code') })).toBe(true);
    expect(await has({ code: Name.create('CODE') })).toBe(false);
    expect(await has({ name: Name.create('Ada'), fee: Money.create('1 USD') })).toBe(true);
    expect(await has({ name, fee: Money.create('1 USD') })).toBe(false);
  });

  test.for<[unknown, string]>([
    [{ name }, 'by ["name"]: its model has no such unique key. Its keys are: ["team", "name"], ["handle"],'],
    [{ code: name, missing: 1 }, 'no such unique key'],
    [{}, 'no such unique key'],
    [name, 'takes the fields of a unique key'],
    [{ code: undefined }, 'needs a value for code'],
    [{ handle: Maybe.none() }, 'needs a value for handle'],
    [{ handle: Handle.create({ user: 'Ada' }) }, 'needs a value for handle.site'],
    [{ code: 'Code' }, 'Use Name.create(…).'],
    [{ code: { ne: name } }, 'compares a whole object'],
  ])('rejects what is not a key (%#)', async ([key, message]) => {
    await expect(store.repository(Member).findByKey(key as never)).rejects.toThrow(message);
  });
});

test('the fake and SQLite agree on keys of every form', async () => {
  await using store = await sqliteStore([model]);
  await checkParity({ store }, { seed: 1, numRuns: 3 });
});

test('a FakeRepository needs a model for it', async () => {
  expect((await new FakeRepository(model).seed(new Member(1)).findByKey({ team: 1, name })).isSome).toBe(
    true,
  );
  await expect(new FakeRepository(Member).findByKey({ team: 1, name })).rejects.toThrow(
    'findByKey needs the types',
  );
});

test('a race can switch at it, and its trace shows the key', async () => {
  const join = async ({ store }: { store: ModelStore }) => {
    const members = store.repository(Member);
    if ((await members.findByKey({ team: 1, name })).isNone) await members.save(new Member(1)).unwrap();
  };
  const check = checkRaces({
    models: [model],
    arrange: ({ store }: { store: ModelStore }) => ({ store }),
    useCases: { first: join, second: join },
  });
  await expect(check).rejects.toThrow('Member.findByKey({ team: 1, name: Name("aDA") })');
});
