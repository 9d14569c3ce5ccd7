import { getEventListeners } from 'node:events';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Lease } from './lease.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const reason = new Error('Stopped.');
const timeout = new Error('Query read timeout');
const pass = (milliseconds = 0) => vi.advanceTimersByTimeAsync(milliseconds);

function deferred<T>() {
  let settle!: { resolve: (value: T) => void; reject: (error: Error) => void };
  const promise = new Promise<T>((resolve, reject) => (settle = { resolve, reject }));
  return { promise, ...settle };
}

/** A lease whose first statement runs until the test answers it. */
async function running(kind: 'query' | 'control') {
  const connection = {
    context: undefined,
    mayStillRun: (thrown: unknown) => thrown === timeout,
    cancel: vi.fn(async () => {}),
    release: vi.fn(),
    discard: vi.fn(),
  };
  const [lease, controller, answer] = [new Lease(connection), new AbortController(), deferred()];
  const outcome = lease[kind](() => answer.promise, controller.signal).catch((thrown: unknown) => thrown);
  await pass();
  return {
    connection,
    lease,
    answer,
    outcome,
    signal: controller.signal,
    abort: () => controller.abort(reason),
  };
}

test('an aborted statement keeps its connection out of the pool until it has stopped', async () => {
  const { connection, lease, answer, outcome, abort } = await running('query');

  abort();
  expect(await outcome).toBe(reason);
  lease.release();
  await pass(50);
  expect(connection.release).not.toHaveBeenCalled();

  answer.reject(new Error('canceling statement due to user request'));
  await pass();
  expect(connection.release).toHaveBeenCalledOnce();
});

test('the cancel request is repeated until the statement stops, and no timer is left', async () => {
  const { connection, answer, abort } = await running('query');

  abort();
  expect(connection.cancel).toHaveBeenCalledOnce();
  await pass(250);
  expect(connection.cancel).toHaveBeenCalledTimes(3);

  answer.resolve(undefined);
  await pass();
  expect(vi.getTimerCount()).toBe(0);
  expect(connection.discard).not.toHaveBeenCalled();
});

test('the next statement waits for a cancel request that is still on its way', async () => {
  const { connection, lease, answer, abort } = await running('query');
  const [cancelled, next] = [deferred<void>(), vi.fn(async () => {})];
  connection.cancel.mockReturnValue(cancelled.promise);

  abort();
  answer.resolve(undefined);
  void lease.query(next, undefined);
  await pass(500);
  expect(next).not.toHaveBeenCalled();

  cancelled.resolve();
  await pass();
  expect(next).toHaveBeenCalledOnce();
});

test('a statement that waits for its turn can be aborted, and is then never sent', async () => {
  const { lease, answer } = await running('query');
  const [controller, next] = [new AbortController(), vi.fn(async () => {})];
  const waiting = lease.query(next, controller.signal);

  controller.abort(reason);
  await expect(waiting).rejects.toBe(reason);

  answer.resolve(undefined);
  await pass();
  expect(next).not.toHaveBeenCalled();
});

test('an abort does not cancel a commit, which may still succeed', async () => {
  const { connection, answer, outcome, abort } = await running('control');

  abort();
  await pass(1999);
  answer.resolve('COMMIT');

  expect(await outcome).toBe('COMMIT');
  expect(connection.cancel).not.toHaveBeenCalled();
});

test('a connection that does not answer after an abort is discarded once, and never released', async () => {
  const { connection, lease, outcome, abort } = await running('control');

  abort();
  await pass(2000);
  expect(await outcome).toBe(reason);
  lease.discard(reason);
  lease.release();

  await expect(lease.query(async () => {}, undefined)).rejects.toMatchObject({ cause: reason });
  expect(connection.discard).toHaveBeenCalledOnce();
  expect(connection.release).not.toHaveBeenCalled();
});

test('a rollback that starts after the abort has the same limit', async () => {
  const { connection, lease, answer } = await running('query');
  answer.resolve(undefined);

  const outcome = lease
    .control(() => new Promise(() => {}), AbortSignal.abort(reason))
    .catch((thrown) => thrown);
  await pass(2000);

  expect(await outcome).toBe(reason);
  expect(connection.discard).toHaveBeenCalledOnce();
});

test('a connection is discarded if a failed statement may still be running', async () => {
  const { connection, answer, outcome } = await running('query');

  answer.reject(timeout);

  expect(await outcome).toBe(timeout);
  expect(connection.discard).toHaveBeenCalledOnce();
});

test('a released connection takes no statement, and its last signal has no listener left', async () => {
  const { connection, lease, answer, signal } = await running('query');
  answer.resolve(undefined);
  await pass();

  lease.release();
  lease.release();

  await expect(lease.query(async () => {}, undefined)).rejects.toThrow('back in the pool');
  expect(connection.release).toHaveBeenCalledOnce();
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});
