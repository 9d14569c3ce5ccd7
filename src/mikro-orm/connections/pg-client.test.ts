import { EventEmitter } from 'node:events';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { hasActiveQuery, pgConnection, type PgClient } from './pg-client.ts';

test.for<[string, object, boolean]>([
  ['a current pg, while it runs', { _activeQuery: {} }, true],
  ['a current pg, after an error', { _activeQuery: null }, false],
  ['pg 8.11, while it runs', { activeQuery: {} }, true],
  ['pg 8.11, after an error', { activeQuery: null }, false],
  ['a pg that has neither field', {}, true],
])('finds the active statement of %s', ([, fields, expected]) => {
  expect(hasActiveQuery({ readyForQuery: false, ...fields } as PgClient)).toBe(expected);
});

/** A node-postgres client with no server. `sockets` has its own socket, and then those of its cancel requests. */
function fakeClient(options: { host?: string; status?: string } = {}) {
  const sockets: Socket[] = [];
  class Socket extends EventEmitter {
    stream = { destroy: vi.fn(() => this.emit('end')) };
    connect = vi.fn();
    cancel = vi.fn();
    index = sockets.push(this);
  }
  const connection = new Socket();
  const report = (status: string) => connection.emit('readyForQuery', { status });
  const client = Object.assign(new EventEmitter(), {
    host: options.host ?? '127.0.0.1',
    port: 1,
    readyForQuery: true,
    connection,
    query: vi.fn(async () => report(options.status ?? 'I')),
    end: vi.fn(async () => {}),
  });
  const returnToPool = vi.fn();
  const checkOut = () => pgConnection(client as never, () => undefined, returnToPool);
  return { client, sockets, report, returnToPool, checkOut };
}

describe('a checked-out client', () => {
  test('that does not report its transaction status is asked for it, once', async () => {
    const { client, returnToPool, checkOut } = fakeClient();

    for (let time = 0; time < 2; time++) (await checkOut())!.release();

    expect(client.query).toHaveBeenCalledOnce();
    expect(returnToPool.mock.calls).toEqual([[false], [false]]);
  });

  test('is closed if it is inside a transaction, when it arrives or when it is released', async () => {
    const [arriving, leaving] = [fakeClient({ status: 'T' }), fakeClient()];

    expect(await arriving.checkOut()).toBeUndefined();
    const connection = await leaving.checkOut();
    leaving.report('E');
    connection!.release();

    for (const { client, returnToPool } of [arriving, leaving]) {
      await vi.waitFor(() => expect(returnToPool.mock.calls).toEqual([[true]]), { interval: 1 });
      expect(client.connection.stream.destroy).toHaveBeenCalled();
    }
  });

  test('does not crash the process when its connection drops', async () => {
    const { client, checkOut } = fakeClient();
    await checkOut();

    expect(() => client.emit('error', new Error('Connection terminated.'))).not.toThrow();
  });

  test('may still be running a statement after a timeout, but not after an error from the server', async () => {
    const { client, checkOut } = fakeClient();
    const connection = (await checkOut())!;
    const errors = [new Error('Query read timeout'), Object.assign(new Error('No.'), { severity: 'ERROR' })];

    expect(errors.map((error) => connection.mayStillRun(error))).toEqual([false, false]);
    client.readyForQuery = false;
    expect(errors.map((error) => connection.mayStillRun(error))).toEqual([true, false]);
  });

  test.for([
    ['127.0.0.1', [1, '127.0.0.1']],
    ['/run/test', ['/run/test/.s.PGSQL.1']],
  ] as const)('gives up a cancel request to %s that fails or gets no answer', async ([host, address]) => {
    const { sockets, checkOut } = fakeClient({ host });
    const connection = (await checkOut())!;
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());

    const cancelling = connection.cancel!();
    sockets[1]!.emit('error', new Error('No route.'));
    vi.advanceTimersByTime(1000);

    await cancelling;
    expect(sockets[1]!.connect).toHaveBeenCalledWith(...address);
  });
});
