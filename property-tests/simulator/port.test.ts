import { types } from 'node:util';
import { ResultAsync } from 'neverthrow';
import { AsyncResult, Result, type AnyResult } from 'trellis-kit';
import { checkFaults, checkRaces, type ArrangeContext } from 'trellis-kit/property-tests';
import { expect, test, vi } from 'vitest';
import { failureOf } from '../test-support/draw.ts';

class SeatTakenError extends Error {}

class Seats {
  readonly #owners: [string, string][] = [];

  get size() {
    return this.#owners.length;
  }
  async find(seat: string) {
    return this.#owners.find(([each]) => each === seat)?.[1] ?? null;
  }
  async add(seat: string, customer: string) {
    this.#owners.push([seat, customer]);
  }
  async addIfFree(seat: string, customer: string) {
    return !this.#owners.some(([each]) => each === seat) && this.#owners.push([seat, customer]) > 0;
  }
  count() {
    return this.size;
  }
}

const booking = (book: (seats: Seats, customer: string) => unknown) =>
  checkRaces(
    {
      arrange: ({ port }) => port('seats', new Seats()),
      useCases: { first: (seats) => book(seats, 'customer-1'), second: (seats) => book(seats, 'customer-2') },
      invariants: { 'a seat is booked once': (seats) => seats.count() === 1 },
      expectedErrors: [SeatTakenError],
    },
    { seed: 1 },
  );

test('finds a race in code that uses nothing else from the kit', async () => {
  const check = booking(async (seats, customer) => {
    if (await seats.find('A1')) throw new SeatTakenError();
    await seats.add('A1', customer);
  });
  expect((await failureOf(check)).message).toMatchInlineSnapshot(`
    "checkRaces failed. The invariant "a seat is booked once" is broken.

      1. first:
           seats.find("A1") returned null
      2. second:
           seats.find("A1") returned null
           seats.add("A1", "customer-2")
      3. first:
           seats.add("A1", "customer-1")
      first succeeded
      second succeeded

    To replay it, pass { seed: 1, path: '0/1x1,2x2,1x1' } as the last argument."
  `);
});

test('passes an atomic operation', () =>
  booking(async (seats, customer) => {
    if (!(await seats.addIfFree('A1', customer))) throw new SeatTakenError();
  }));

test('a method that is not async is named', async () => {
  expect((await failureOf(booking((seats) => seats.count()))).message).toMatchInlineSnapshot(
    `"checkRaces cannot run: seats.count returned 0, not a promise. A use case can only be paused at an async call, so make the method async, or call it on the object itself instead of the port."`,
  );
});

test('a use case cannot hide that by catching the error', async () => {
  const check = booking((seats) => AsyncResult.try(async () => seats.count()).recover(() => 0));
  await expect(check).rejects.toThrow('seats.count returned 0, not a promise');
});

/** Two increments that each read and then write, through whatever `wrap` makes of the two operations. */
const lostUpdate = (
  wrap: (port: ArrangeContext['port'], get: () => number, set: (n: number) => void) => () => unknown,
) =>
  checkRaces(
    {
      arrange: ({ port }) => {
        let count = 0;
        const get = () => count;
        return { get, increment: wrap(port, get, (next) => void (count = next)) };
      },
      useCases: { first: ({ increment }) => increment(), second: ({ increment }) => increment() },
      invariants: { counted: ({ get }) => get() === 2 },
    },
    { seed: 1 },
  );

test.for<[string, Parameters<typeof lostUpdate>[0]]>([
  [
    'a frozen object',
    (port, get, set) => {
      const db = port('db', Object.freeze({ get: async () => get(), set: async (n: number) => set(n) }));
      return async () => db.set((await db.get()) + 1);
    },
  ],
  [
    'functions',
    (port, get, set) => {
      const [read, write] = [port('db.get', async () => get()), port('db.set', async (n: number) => set(n))];
      return async () => write((await read()) + 1);
    },
  ],
  [
    'methods that were destructured',
    (port, get, set) => {
      const { get: read, set: write } = port('db', {
        get: () => Promise.resolve(get()),
        set: (n: number) => Promise.resolve(set(n)),
      });
      return () => read().then((n) => write(n + 1));
    },
  ],
  [
    'methods that return an AsyncResult',
    (port, get, set) => {
      const db = port('db', {
        get: () => Result.success(get()).toAsync(),
        set: (n: number) => Result.success(set(n)).toAsync(),
      });
      return () => db.get().bind((n) => db.set(n + 1));
    },
  ],
  [
    "methods that return neverthrow's ResultAsync",
    (port, get, set) => {
      const db = port('db', {
        get: () => ResultAsync.fromSafePromise(Promise.resolve(get())),
        set: (n: number) => ResultAsync.fromSafePromise(Promise.resolve(set(n))),
      });
      return () =>
        db
          .get()
          .map((n) => n + 1)
          .andThen((n) => db.set(n));
    },
  ],
])('wraps %s', async ([, wrap]) => {
  await expect(lostUpdate(wrap)).rejects.toThrow(/"counted" is broken.*db\.get\(\).*db\.set\(1\)/s);
});

test('keeps the class, the getters and the mock functions of its object', () =>
  checkRaces({
    arrange: ({ port }) => ({
      seats: port('seats', new Seats()),
      mail: port('mail', { send: vi.fn(async (_to: string) => undefined) }),
    }),
    useCases: { book: ({ seats }) => seats.add('A1', 'x'), send: ({ mail }) => mail.send('x') },
    invariants: {
      intact: ({ seats, mail }) => {
        expect(mail.send).toHaveBeenCalledExactlyOnceWith('x');
        return seats instanceof Seats && seats.size === 1;
      },
    },
  }));

test('the trace shows an argument as it was at the call', async () => {
  const check = checkRaces({
    arrange: ({ port }) => port('save', async (_row: object) => undefined),
    useCases: {
      first: async (save) => {
        const row = { n: 1 };
        await save(row);
        row.n = 2;
      },
      second: (save) => save({}),
    },
    invariants: { never: () => false },
  });
  await expect(check).rejects.toThrow('save({ n: 1 })');
});

test.for<[unknown[], string]>([
  [[new Seats()], 'port needs a name first'],
  [['seats', undefined], 'port(\\"seats\\") needs an object with async methods, not undefined'],
  [['seats', Promise.resolve({})], 'not a promise. Await it first'],
])('rejects the arguments %o', async ([args, message]) => {
  const check = checkRaces({
    arrange: ({ port }) => Reflect.apply(port, undefined, args),
    useCases: { first: () => 1, second: () => 2 },
  });
  await expect(check).rejects.toThrow(message);
});

/** Runs a use case on a port, with no fault and then with an error at each call. Returns the first run's value. */
async function throughPort<T extends object>(create: () => T, useCase: (port: T) => unknown) {
  const outcomes: AnyResult[] = [];
  await checkFaults({
    arrange: ({ port }) => port('it', create()),
    useCase,
    invariants: { recorded: (_, outcome) => outcomes.push(outcome) > 0 },
    faults: ['error'],
  });
  return { value: outcomes[0]?.unwrap(), calls: outcomes.length - 1 };
}

test('an AsyncResult from a port can be chained, and yielded in Result.gen', async () => {
  const result = await throughPort(
    () => ({ get: () => Result.success(1).toAsync() }),
    (db) =>
      Result.gen(async function* () {
        return (yield* db.get()) + (yield* db.get().map((n) => n * 10));
      }),
  );
  expect(result).toEqual({ value: 11, calls: 2 });
});

test('a method that throws at once rejects', async () => {
  const book = (): Promise<void> => {
    throw new SeatTakenError();
  };
  const result = await throughPort(
    () => ({ book }),
    (seats) => seats.book().catch((error: unknown) => error instanceof SeatTakenError),
  );
  expect(result).toEqual({ value: true, calls: 1 });
});

test('converting or iterating a port is not a call', async () => {
  class Queue {
    readonly #items = [1, 2];
    add = async (item: number) => this.#items.push(item);
    toJSON = () => this.#items;
    toString = () => 'a queue';
    [Symbol.iterator]() {
      return this.#items.values();
    }
  }
  const result = await throughPort(
    () => new Queue(),
    async (queue) => {
      await queue.add(3);
      return [
        JSON.stringify(queue),
        queue.toString(),
        [...queue],
        queue.constructor,
        queue.add === queue.add,
      ];
    },
  );
  expect(result).toEqual({ value: ['[1,2,3]', 'a queue', [1, 2, 3], Queue, true], calls: 1 });
});

test('a function can be bound, and its own methods are calls too', async () => {
  const result = await throughPort(
    () => Object.assign(async (n: number) => n, { get: async () => 2 }),
    async (request) => (await request.bind(undefined, 1)()) + (await request.get()),
  );
  expect(result).toEqual({ value: 3, calls: 2 });
});

test("an object's methods may be named call and apply", async () => {
  const result = await throughPort(
    () => ({ call: async () => 1, apply: async () => 2 }),
    async (rpc) => (await rpc.call()) + (await rpc.apply()),
  );
  expect(result).toEqual({ value: 3, calls: 2 });
});

test.for<[string, () => Promise<void>]>([
  ['an async method', async () => undefined],
  ['a method that returns a promise', () => Promise.resolve()],
])('a port returns a real promise for %s', async ([, run]) => {
  const { value } = await throughPort(
    () => ({ run }),
    async (job) => {
      const running = job.run();
      await running;
      return types.isPromise(running);
    },
  );
  expect(value).toBe(true);
});
