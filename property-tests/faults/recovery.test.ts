import { Aggregate, AsyncResult, defineModel, type AnyResult, type BaseError } from 'trellis-kit';
import { checkFaults, type ArrangeContext, type FaultKind, type Stage } from 'trellis-kit/property-tests';
import { describe, expect, test, vi } from 'vitest';
import { KeyValue } from '../simulator/test-support/key-value.ts';
import { models, ward } from '../simulator/test-support/ward.ts';
import { failureOf } from '../test-support/draw.ts';

class Gateway {
  readonly charges: (string | undefined)[] = [];

  async charge(_cents: number, key?: string) {
    if (!key || !this.charges.includes(key)) this.charges.push(key);
    return 'paid';
  }
}

const arrange = ({ port }: ArrangeContext) => ({
  gateway: port('gateway', new Gateway()),
  kv: port('kv', new KeyValue()),
});
type World = ReturnType<typeof arrange>;

const topUp = (key?: string) => async (world: World) => {
  if (await world.kv.get('done')) return;
  await world.gateway.charge(500, key);
  await world.kv.set('done', 1);
};

const retried = (useCase: (world: World) => unknown, more: object = {}, options: object = {}) =>
  checkFaults(
    {
      arrange,
      useCase,
      recover: useCase,
      invariants: { 'charged once': ({ gateway }) => gateway.charges.length === 1 },
      ...more,
    },
    { seed: 1, ...options },
  );

test('finds a double charge after a lost reply', async () => {
  expect((await failureOf(retried(topUp()))).message).toMatchInlineSnapshot(`
    "checkFaults failed. The invariant "charged once" is broken.

      1. The use case:
           kv.get("done")
           gateway.charge(500, undefined) took effect, but threw Error("The reply was lost.")  <- injected fault
      2. recover:
           kv.get("done")
           gateway.charge(500, undefined) returned "paid"
           kv.set("done", 1)
      The use case failed with Error("The reply was lost.")
      recover succeeded

    To replay it, pass { seed: 1, path: '0' } as the last argument."
  `);
});

test('passes with an idempotency key, after four faults at each of three calls', async () => {
  const onReport = vi.fn();
  await retried(topUp('request-1'), {}, { onReport });
  expect(onReport.mock.calls).toEqual([[{ runs: 12, isExhaustive: true, preemptions: 0 }]]);
});

describe('a crash', () => {
  const locked = async (world: World) => {
    try {
      if (await world.kv.swap('lock', undefined, 1)) await topUp('request-1')(world);
    } finally {
      world.kv.set('lock', undefined as never).catch(() => undefined);
    }
  };

  test('skips the effects of catch and finally blocks', async () => {
    await retried(locked, { faults: ['error', 'lostReply'] });
    expect((await failureOf(retried(locked, { faults: ['crash'] }))).message).toMatchInlineSnapshot(`
      "checkFaults failed. The invariant "charged once" is broken.

        1. The use case:
             kv.swap("lock", undefined, 1) took effect, and then the process crashed  <- injected fault
        2. recover:
             kv.swap("lock", undefined, 1) returned false
             kv.set("lock", undefined)
        The use case crashed
        recover succeeded

      To replay it, pass { seed: 1, path: '0' } as the last argument."
    `);
  });

  test('ends a use case that retries every error', () =>
    retried(async (world) => {
      while ((await AsyncResult.try(() => topUp('request-1')(world))).isFailure);
    }));
});

describe('on the store', () => {
  type Ward = Awaited<ReturnType<typeof ward<Stage>>>;
  const both = ({ leave }: Ward) => leave(1).bind(() => leave(2));
  const atomic = (world: Ward) => world.store.transaction(() => both(world));

  /** What each fault leaves: whether the use case succeeded, and how many doctors are on call. */
  async function endings(useCase: (world: Ward) => unknown, kind: FaultKind) {
    const seen = new Set<string>();
    await checkFaults({
      models,
      arrange: ward<Stage>,
      useCase,
      faults: [kind],
      recover: async ({ onCall }, outcome: AnyResult) =>
        void seen.add(`${outcome.isSuccess ? 'success' : 'failure'} ${await onCall()}`),
      invariants: { always: () => true },
    });
    return [...seen].sort();
  }

  test('an error and a conflict roll a transaction back', async () => {
    expect(await endings(atomic, 'error')).toEqual(['failure 2']);
    expect(await endings(atomic, 'conflict')).toEqual(['failure 2']);
  });

  test('a commit can take effect and lose its reply', async () => {
    expect(await endings(atomic, 'lostReply')).toEqual(['failure 0', 'failure 2']);
  });

  test('a crash rolls back an open transaction, and keeps what was committed', async () => {
    expect(await endings(atomic, 'crash')).toEqual(['failure 0', 'failure 2']);
    expect(await endings(both, 'crash')).toEqual(['failure 0', 'failure 1', 'failure 2']);
  });

  test('a crash after a commit loses the work of its subscribers', async () => {
    const check = (faults: FaultKind[]) =>
      checkFaults({
        models,
        arrange: async (context) => {
          const world = { ...(await ward(context)), told: [] as string[] };
          world.store.subscribe(() => void world.told.push('left'));
          return world;
        },
        useCase: ({ leave }) => leave(1),
        invariants: { 'everyone is told': async ({ onCall, told }) => (await onCall()) + told.length === 2 },
        faults,
      });
    await check(['error', 'conflict']);
    await expect(check(['crash'])).rejects.toThrow(
      'Doctor.save(1) took effect, and then the process crashed',
    );
  });
});

test('without invariants, it injects no lost reply and no crash', () =>
  checkFaults({
    arrange,
    useCase: ({ gateway }) => gateway.charge(500),
    state: ({ gateway }) => gateway.charges,
  }));

test('`faults` adds them to the all-or-nothing rule', async () => {
  const check = checkFaults({
    arrange,
    useCase: ({ gateway }) => gateway.charge(500).catch(() => gateway.charge(500)),
    state: ({ gateway }) => gateway.charges.length,
    faults: ['lostReply'],
  });
  await expect(check).rejects.toThrow('state is 2, where all would be 1');
});

test('the outcome that recover receives holds the error of each kind of fault', async () => {
  const errors = new Set<unknown>();
  await checkFaults({
    models,
    arrange: ward<Stage>,
    useCase: ({ leave }) => leave(1),
    recover(_, outcome) {
      const error = outcome.isFailure && outcome.error;
      errors.add(error instanceof Error ? error.message : (error as BaseError).kind);
    },
    invariants: { always: () => true },
  });
  expect([...errors].sort()).toEqual([
    'The connection was lost.',
    'The process crashed.',
    'The reply was lost.',
    'conflict',
  ]);
});

test.for<[object, string]>([
  [{ faults: ['timeout'] }, 'faults must list one or more of error, conflict, lostReply, crash'],
  [{ faults: [] }, 'faults must list one or more'],
  [{ faults: ['conflict'] }, 'Only a store or PostgreSQL reports a conflict'],
  [{ recover: () => JSON.parse('{') }, 'recover threw SyntaxError'],
  [{ invariants: { never: () => false } }, 'The invariant "never" is broken'],
])('fails with %o', async ([more, message]) => {
  await expect(retried(topUp('request-1'), more)).rejects.toThrow(message);
});

test('a crash after a commit keeps the commit, although a timer is pending', async () => {
  class Note extends Aggregate<number> {}
  const counts: number[] = [];
  await checkFaults({
    models: [defineModel(Note, { id: Number })],
    arrange: (context) => context,
    async useCase({ store, clock }) {
      const timer = new AbortController();
      clock.sleep(1000, { signal: timer.signal }).catch(() => undefined);
      await store.transaction(() => store.repository(Note).save(new Note(1)));
      timer.abort();
    },
    faults: ['crash'],
    invariants: { counted: async ({ store }) => counts.push(await store.repository(Note).count()) > 0 },
  });
  // The first run has no fault, and the last crashes after the commit.
  expect(counts).toEqual([1, 0, 0, 0, 0, 1]);
});
