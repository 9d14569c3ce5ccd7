import { expect, test, vi } from 'vitest';
import { unclosableConnection } from './pooled-connection.ts';

test.for<[string, Error, number]>([
  ['timed out', new Error('rollback - Query read timeout'), 2],
  ['was cancelled', Object.assign(new Error('Cancelled.'), { code: '57014' }), 2],
  ['found the connection dead', new Error('Connection terminated.'), 1],
])(
  'a connection that cannot be closed is kept until it is safe, if its rollback %s',
  async ([, error, rollbacks]) => {
    const rollback = vi.fn(async () => {}).mockRejectedValueOnce(error);

    await new Promise<void>((release) => unclosableConnection({ context: {}, rollback, release }).discard());

    expect(rollback).toHaveBeenCalledTimes(rollbacks);
  },
);
