import { randomBytes, randomUUID } from 'node:crypto';
import { Aggregate, defineModel, Errors, RequiredUuid, Result } from 'trellis-kit';
import { checkRaces, type ArrangeContext, type Stage } from 'trellis-kit/property-tests';
import { describe, expect, test } from 'vitest';
import { KeyValue } from '../simulator/test-support/key-value.ts';
import { models, ward } from '../simulator/test-support/ward.ts';
import { failureOf } from '../test-support/draw.ts';

const arrange = ({ port, clock }: ArrangeContext) => {
  const rows: object[] = [];
  return {
    clock,
    rows,
    kv: port('kv', new KeyValue({ likes: 0 })),
    insert: port('insert', async (row: object) => void rows.push({ id: rows.length + 1, ...row })),
  };
};
type World = ReturnType<typeof arrange>;

const race = (useCase: (world: World, who: string) => unknown, more: object = {}) =>
  checkRaces(
    {
      arrange,
      useCases: { first: (world) => useCase(world, 'first'), second: (world) => useCase(world, 'second') },
      state: ({ kv, rows }) => ({ likes: kv.data.get('likes'), rows }),
      ...more,
    },
    { seed: 1 },
  );

const unsafeLike = async ({ kv }: World) => kv.set('likes', (await kv.get('likes'))! + 1);
const tryLike = async ({ kv }: World) => {
  const likes = (await kv.get('likes'))!;
  return Result.ensure(await kv.swap('likes', likes, likes + 1), Errors.conflict('Try again.'));
};

test('finds a lost update, and shows the difference from the nearest serial order', async () => {
  expect((await failureOf(race(unsafeLike))).message).toMatchInlineSnapshot(`
    "checkRaces failed. Running the use cases one at a time cannot give this result. Compared with running first, then second:
      - state.likes is 1, but would be 2

      1. first:
           kv.get("likes") returned 0
      2. second:
           kv.get("likes") returned 0
           kv.set("likes", 1)
      3. first:
           kv.set("likes", 1)
      first succeeded
      second succeeded

    To replay it, pass { seed: 1, path: '0/1x1,2x2,1x1' } as the last argument."
  `);
});

test('passes a use case that lost the race cleanly, and one that retries', async () => {
  await race(tryLike);
  await race(async (world) => {
    while ((await tryLike(world)).isFailure);
  });
});

test('finds a loser that left something behind', async () => {
  const check = race((world, who) => world.insert({ who }).then(() => tryLike(world)));
  await expect(check).rejects.toThrow('failed with conflict "Try again.", but would succeed');
});

test('finds two successes where only one is possible, although the state is the same', async () => {
  const claim = async ({ kv }: World) =>
    (await kv.get('likes')) ? Result.failure(Errors.conflict('Taken.')) : kv.set('likes', 1);
  await expect(race(claim)).rejects.toThrow('second succeeded, but would fail with conflict "Taken."');
});

describe.for<[string, (world: World) => object]>([
  ['a random id', () => ({ id: randomUUID() })],
  ['a salt', () => ({ salt: randomBytes(8).toString('hex') })],
  ['a random number', () => ({ luckyNumber: Math.floor(Math.random() * 1e6) })],
  ['the real time', () => ({ at: new Date(), stamp: Date.now(), iso: new Date().toISOString() })],
  ['the time on the clock', ({ clock }) => ({ at: clock.now() })],
  ['random keys', () => ({ sessions: { [randomUUID()]: true } })],
  ['a sequence value', () => ({})],
])('%s', ([, extra]) => {
  const log = async (world: World, who: string) => {
    await world.clock.sleep(who.length);
    await world.insert({ who, ...extra(world) });
  };

  test('causes no false alarm', () =>
    race(async (world, who) => {
      await log(world, who);
      await log(world, who);
    }));

  test('hides no lost update', async () => {
    const check = race((world, who) => unsafeLike(world).then(() => log(world, who)));
    await expect(check).rejects.toThrow(/:\n {2}- state\.likes is 1, but would be 2\n\n/);
  });
});

test('finds a number that was handed out twice', async () => {
  const invoice = async ({ kv, insert }: World, who: string) => {
    const id = (await kv.get('last')) ?? 0;
    await insert({ id: id + 1, who });
    await kv.set('last', id + 1);
  };
  await expect(race(invoice)).rejects.toThrow('cannot give this result');
});

test("the kit's generated ids cause no false alarm, and hide no duplicate", async () => {
  class UserId extends RequiredUuid('UserId') {}
  class User extends Aggregate<UserId> {
    email = '';
  }
  const signUps = (emails: [string, string]) => {
    const signUp = (email: string) => async (stage: Stage) => {
      const users = stage.store.repository(User);
      if ((await users.find()).some((user) => user.email === email)) return Result.failure('taken');
      return users.save(Object.assign(new User(UserId.generate()), { email }));
    };
    return checkRaces({
      models: [defineModel(User, { id: UserId, email: String })],
      arrange: (stage: Stage) => stage,
      useCases: { first: signUp(emails[0]), second: signUp(emails[1]) },
    });
  };
  await signUps(['a', 'b']);
  await expect(signUps(['a', 'a'])).rejects.toThrow('cannot give this result');
});

describe('a deadlock', () => {
  const both = (secondOrder: number[], more: object = {}) => {
    const leaveAll = (ids: number[]) => (world: Awaited<ReturnType<typeof ward<Stage>>>) =>
      world.store.transaction(() => world.leave(ids[0]!).bind(() => world.leave(ids[1]!)));
    return checkRaces(
      {
        models,
        arrange: ward<Stage>,
        useCases: { up: leaveAll([1, 2]), down: leaveAll(secondOrder) },
        ...more,
      },
      { seed: 1 },
    );
  };
  const invariants = { always: () => true };

  test('is a bug without invariants', async () => {
    expect((await failureOf(both([2, 1]))).message).toMatchInlineSnapshot(`
      "checkRaces failed. The use cases deadlocked, and Doctor.save(1) in down was rejected. Take locks in the same order everywhere.

        1. up:
             Doctor.getById(1) returned version 1
             Doctor.save(1)
        2. down:
             Doctor.getById(2) returned version 1
             Doctor.save(2)
             Doctor.getById(1) returned version 1
             Doctor.save(1) waits for a lock
        3. up:
             Doctor.getById(2) returned version 1
             Doctor.save(2)
             then, in down, Doctor.save(1) returned conflict "Doctor with ID 1 is held by a transaction that waits for this one"
             commit
        up succeeded
        down failed with conflict "Doctor with ID 1 is held by a transaction that waits for this one"

      To replay it, pass { seed: 1, path: '0/1x2,2x4,1x3' } as the last argument."
    `);
    await both([1, 2]);
  });

  test('follows failOnDeadlock', async () => {
    await both([2, 1], { invariants });
    await both([2, 1], { failOnDeadlock: false });
    await expect(both([2, 1], { invariants, failOnDeadlock: true })).rejects.toThrow('deadlocked');
  });
});

let calls = 0;

test.for<[string, () => Promise<void>, string]>([
  ['no state', () => race(unsafeLike, { state: undefined }), 'It could not see any state'],
  ['a state that never changes', () => race(unsafeLike, { state: () => 1 }), 'never changed the state'],
  [
    'state that survives from run to run',
    () => {
      const kv = new KeyValue({ likes: 0 });
      return race(unsafeLike, {
        arrange: (context: ArrangeContext) => ({ kv: context.port('kv', kv), rows: [] }),
      });
    },
    'arrange sets state.likes to a different number in each run',
  ],
  [
    'a use case that makes other calls on replay',
    () => race(async (world) => (calls++ % 3 ? tryLike(world) : world.insert({}).then(() => tryLike(world)))),
    'a use case behaves differently on replay',
  ],
  [
    'seven use cases',
    () => race(tryLike, { useCases: Object.fromEntries([...'abcdefg'].map((name) => [name, tryLike])) }),
    'at most 6 use cases',
  ],
])('does not pass with %s', async ([, check, message]) => {
  await expect(check()).rejects.toThrow(message);
});

test('a result that depends on real timing is not taken for a generated value', async () => {
  let runs = 0;
  const check = race(async (world, who) => {
    // In every other run, the second use case is so late that the first has ended.
    if (who === 'second' && runs++ % 2) await new Promise((resolve) => setTimeout(resolve, 1));
    await unsafeLike(world);
  });
  await expect(check).rejects.toThrow('state.likes is 1, but would be 2');
});

test('compares three use cases with each of their six orders', async () => {
  const check = (append: (kv: KeyValue, digit: number) => Promise<unknown>) =>
    checkRaces({
      arrange,
      useCases: { a: ({ kv }) => append(kv, 1), b: ({ kv }) => append(kv, 2), c: ({ kv }) => append(kv, 3) },
      state: ({ kv }) => kv.data,
    });
  await check(async (kv, digit) => {
    for (;;) {
      const digits = (await kv.get('likes'))!;
      if (await kv.swap('likes', digits, digits * 10 + digit)) return;
    }
  });
  await expect(
    check(async (kv, digit) => kv.set('likes', (await kv.get('likes'))! * 10 + digit)),
  ).rejects.toThrow(/Compared with running \w, then \w, then \w/);
});

test('passes use cases whose changes cancel out', () =>
  race(async ({ kv }, who) => {
    for (;;) {
      const likes = (await kv.get('likes'))!;
      if (await kv.swap('likes', likes, likes + (who === 'first' ? 1 : -1))) return;
    }
  }));
