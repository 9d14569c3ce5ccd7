import { createTestClient } from 'trellis-kit/fakes';
import { checkFaults, type ArrangeContext } from 'trellis-kit/property-tests';
import { describe, expect, test, vi } from 'vitest';
import { KeyValue } from './test-support/key-value.ts';

const arrange = ({ port, clock }: ArrangeContext) => ({ clock, kv: port('kv', new KeyValue()) });
const invariants = { any: () => true };

test('each call gets its fault, and a sleep gets none', async () => {
  const failed: string[] = [];
  await checkFaults({
    arrange,
    async useCase({ kv, clock }) {
      await clock.sleep(5).catch(() => failed.push('sleep'));
      for (const key of ['a', 'b']) await kv.set(key, 1).catch(() => failed.push(key));
    },
    faults: ['error'],
    invariants,
  });
  expect(failed).toEqual(['a', 'b']);
});

test('a use case that claims success after a fault caused a 5xx is taken at its word', async () => {
  const check = checkFaults({
    arrange(context) {
      const { kv } = arrange(context);
      const save = () =>
        kv.set('a', 1).then(
          () => 201,
          () => 500,
        );
      return { kv, client: createTestClient(async () => new Response(null, { status: await save() })) };
    },
    useCase: ({ client }) => client.post('/').then(() => 'saved'),
    state: ({ kv }) => kv.data,
  });
  await expect(check).rejects.toThrow('but changed nothing');
});

test('the trace shows what a call threw', async () => {
  const check = checkFaults({
    arrange: ({ port }) => port('parse', async () => JSON.parse('{')),
    useCase: (parse) => parse(),
    invariants,
  });
  await expect(check).rejects.toThrow('parse() threw SyntaxError');
});

describe('a crash', () => {
  test('lets the use case unwind, so that a lock in memory is free for recover', () =>
    checkFaults({
      arrange: (context) => ({ ...arrange(context), lock: { isHeld: false } }),
      async useCase({ kv, lock }) {
        lock.isHeld = true;
        try {
          await kv.set('a', 1).catch(() => kv.set('failed', 1));
        } finally {
          lock.isHeld = false;
        }
      },
      faults: ['crash'],
      invariants: { 'the lock is free': ({ lock }) => !lock.isHeld },
    }));

  test('ends a use case that is also sleeping', () =>
    checkFaults({
      arrange,
      useCase: ({ kv, clock }) =>
        Promise.allSettled([clock.sleep(1000), kv.set('a', 1)]).then(() => undefined),
      faults: ['crash'],
      invariants,
    }));
});

describe('work that a fault strands until the next run', () => {
  function check(fault: 'error' | 'crash') {
    let release = (): void => undefined;
    return checkFaults({
      arrange: (context) => (release(), arrange(context)),
      async useCase({ kv }) {
        void new Promise<void>((resolve) => (release = resolve))
          .then(() => kv.get('b'))
          .catch(() => undefined);
        await kv.set('a', 1);
        release();
      },
      faults: [fault],
      invariants,
    });
  }

  test('fails the check after an error', async () => {
    using warn = vi.spyOn(process, 'emitWarning').mockReturnValue();
    await expect(check('error')).rejects.toThrow('reached kv.get("b") after its run had ended');
    expect(warn).toHaveBeenCalledOnce();
  });

  test('does not after a crash, which would have ended it', () => check('crash'));
});
