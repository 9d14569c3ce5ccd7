import { Aggregate, AsyncResult, defineModel, Errors, Result } from 'trellis-kit';
import { createTestClient, type TestClient } from 'trellis-kit/fakes';
import { checkFaults, checkRaces, checkSequences, type ArrangeContext } from 'trellis-kit/property-tests';
import { describe, expect, test } from 'vitest';
import { KeyValue } from './test-support/key-value.ts';
import { models, ward } from './test-support/ward.ts';
import { spyOnWarnings } from './test-support/warnings.ts';

/** An app that lets one request claim a key. The loser gets `lostStatus`, and `isAtomic: false` has no loser. */
const app =
  ({ lostStatus = 409, isAtomic = true }) =>
  ({ port }: ArrangeContext) => {
    const kv = port('kv', new KeyValue({}));
    async function claim(): Promise<number> {
      if (await kv.get('claimed')) return 409;
      if (isAtomic) return (await kv.swap('claimed', undefined, 1)) ? 201 : lostStatus;
      return kv.set('claimed', 1).then(() => 201);
    }
    const handle = async () => new Response(null, { status: await claim().catch(() => 500) });
    return { kv, client: createTestClient(handle) };
  };
type World = ReturnType<ReturnType<typeof app>>;
const state = ({ kv }: World) => [...kv.data];

function race(options: Parameters<typeof app>[0], send: (client: TestClient) => unknown) {
  const useCase = ({ client }: World) => send(client);
  return checkRaces({ arrange: app(options), useCases: { first: useCase, second: useCase }, state });
}
const drop = async (client: TestClient) => void (await client.post('/claims'));

test('a 5xx that a use case did not return fails the check', async () => {
  const message = /received HTTP 500 from POST \/claims, and did not return it/;
  await expect(race({ lostStatus: 500 }, drop)).rejects.toThrow(message);
  const text = async (client: TestClient) => (await client.post('/claims')).text;
  await expect(race({ lostStatus: 500 }, text)).rejects.toThrow(message);
  const fetched = async (client: TestClient) => void (await client.fetch('/claims', { method: 'POST' }));
  await expect(race({ lostStatus: 500 }, fetched)).rejects.toThrow(message);
});

test('a 4xx is a rejection if the use case returns nothing', async () => {
  await expect(race({ isAtomic: false }, drop)).rejects.toThrow('but would fail with HTTP 409');
  await race({}, drop);
});

test('a 5xx may be retried, or turned into a failure', async () => {
  await race({ lostStatus: 503 }, async (client) => {
    if ((await client.post('/claims')).status === 503) await client.post('/claims');
  });
  await race({ lostStatus: 503 }, async (client) =>
    (await client.post('/claims')).status === 201 ? undefined : Result.failure(Errors.conflict('Busy.')),
  );
});

test('a 4xx after a write that succeeded is no rejection', () =>
  checkSequences(
    {
      arrange: app({}),
      commands: { claimTwice: { run: ({ client }) => drop(client).then(() => drop(client)) } },
      state,
    },
    { seed: 1, numRuns: 3 },
  ));

test('after an injected fault, a dropped 5xx is a failure of the use case, which is allowed', () =>
  checkFaults({ arrange: app({}), useCase: ({ client }) => drop(client), state }));

test("a 5xx that the app gets from another service is the app's own business", () =>
  race({}, (client) => {
    const broken = createTestClient(() => new Response(null, { status: 500 }));
    const front = createTestClient(() => broken.get('/').then(() => client.fetch('/', { method: 'POST' })));
    return front.post('/');
  }));

test('a check on the fake store alone only warns of a 5xx from a request that never reached the store', async () => {
  class Note extends Aggregate<number> {}
  const warn = spyOnWarnings();
  const client = createTestClient(() => new Response(null, { status: 500 }));
  await checkFaults({
    models: [defineModel(Note, { id: Number })],
    arrange: ({ store }) => store.repository(Note),
    useCase: (notes) => drop(client).then(() => notes.save(new Note(1))),
  });
  expect(warn.mock.calls).toEqual([[expect.stringContaining('received HTTP 500 from POST /claims')]]);
});

describe.for<[string, (client: TestClient) => unknown]>([
  ['nothing', drop],
  ['the status', async (client) => (await client.post('/claims')).status],
  ['the body', async (client) => (await client.post('/claims')).body],
])('on the fake store alone, with a use case that returns %s', ([, send]) => {
  /** The app saves a change, and then answers with `status`. */
  const spec = (status: number) => ({
    models,
    async arrange(context: ArrangeContext) {
      const { leave } = await ward(context);
      return createTestClient(async () => {
        const left = await AsyncResult.try(() => leave(1).unwrap());
        return Response.json({}, { status: left.isSuccess || status >= 400 ? status : 409 });
      });
    },
  });
  const raceWith = (status: number) =>
    checkRaces({ ...spec(status), useCases: { first: send, second: send }, invariants: { any: () => true } });

  test('checkRaces fails if every request fails', async () => {
    await expect(raceWith(500)).rejects.toThrow('first received HTTP 500');
    await expect(raceWith(401)).rejects.toThrow('first failed, last with HTTP 401');
    await raceWith(200);
  });

  test('checkFaults passes an app that reports each fault', async () => {
    await checkFaults({ ...spec(200), useCase: send });
    await expect(checkFaults({ ...spec(500), useCase: send })).rejects.toThrow(
      'With no fault, the use case received HTTP 500',
    );
  });
});

describe('with an app that answers with the status in the path', () => {
  /** How the use case ended: with no fault, and then with an error in each request, which causes a 500. */
  async function outcomesOf(useCase: (client: TestClient) => unknown) {
    const outcomes: unknown[] = [];
    await checkFaults({
      arrange({ port }) {
        const statusOf = port('statusOf', async (url: string) => Number(url.slice(-3)));
        const handle = async ({ url }: Request) =>
          new Response(null, { status: await statusOf(url).catch(() => 500) });
        return createTestClient(handle);
      },
      useCase,
      invariants: { recorded: (_, { isSuccess }) => outcomes.push(isSuccess ? 'success' : 'failure') > 0 },
      faults: ['error'],
    });
    return outcomes;
  }
  const posts =
    (...statuses: number[]) =>
    async (client: TestClient) => {
      for (const status of statuses) await client.post(`/${status}`);
    };

  test('a different request is no retry of a 5xx', async () => {
    await expect(outcomesOf(posts(500, 200))).rejects.toThrow('received HTTP 500 from POST /500');
  });

  test('a 400 is a rejection, also after another', async () => {
    await expect(outcomesOf(posts(400, 400))).rejects.toThrow(
      'With no fault, the use case failed with HTTP 400',
    );
  });

  test('a use case that returns a value of its own has handled the 4xx, or the 5xx after a fault', async () => {
    const useCase = (client: TestClient) => client.get('/404').then(() => 'a default');
    expect(await outcomesOf(useCase)).toEqual(['success', 'success']);
  });

  test('after a fault, only a 5xx to the last request is a failure', async () => {
    expect(await outcomesOf(posts(200, 201))).toEqual(['success', 'success', 'failure']);
  });
});
