import * as fc from 'fast-check';
import { checkFaults, checkRaces, type ArrangeContext } from 'trellis-kit/property-tests';
import { describe, expect, test } from 'vitest';
import { failureOf } from '../test-support/draw.ts';
import { KeyValue } from './test-support/key-value.ts';
import { models } from './test-support/ward.ts';

const arrange = ({ port }: ArrangeContext) => port('kv', new KeyValue());
const useCases = { first: (kv: KeyValue) => kv.set('a', 1), second: (kv: KeyValue) => kv.set('b', 1) };
const invariants = { always: () => true };

describe('a failure of arrange', () => {
  test.for<[string, number, object, boolean]>([
    ['suggests leftovers if an earlier run worked', 2, {}, true],
    ['does not in the first run', 1, {}, false],
    ['does not if the input may be the cause', 2, { input: fc.nat() }, false],
    ['does not on the fake store', 2, { models }, false],
  ])('%s', async ([, failingRun, more, suggestsLeftovers]) => {
    let runs = 0;
    function failing(context: ArrangeContext) {
      if (++runs >= failingRun) throw new Error('Duplicate key.');
      return arrange(context);
    }
    const { message } = await failureOf(checkRaces({ arrange: failing, useCases, invariants, ...more }));
    expect(message).toMatch(/arrange threw Error.*Duplicate key/);
    expect(message.includes('what that run left behind')).toBe(suggestsLeftovers);
  });
});

test('state that cannot be copied fails the check, and is named', async () => {
  const check = checkRaces({ arrange, useCases, state: () => ({ read: () => 1 }) });
  await expect(check).rejects.toThrow(/cannot be copied: .*\.read .* Let `state` return plain data/);
});

test('fc.pre in a use case skips the input', async () => {
  const checked = new Set<boolean>();
  await checkRaces(
    {
      input: fc.boolean(),
      arrange: ({ input, port }) => ({ input, kv: port('kv', new KeyValue()) }),
      useCases: {
        first: ({ input, kv }) => (fc.pre(input), kv.set('a', 1)),
        second: ({ kv }) => kv.set('b', 1),
      },
      invariants: { recorded: ({ input }) => !!checked.add(input) },
    },
    { seed: 1, numRuns: 20 },
  );
  expect([...checked]).toEqual([true]);
});

test('what a use case threw is the cause of the failure', async () => {
  const error = new TypeError('A bug.');
  const check = checkRaces({ arrange, useCases: { ...useCases, third: () => Promise.reject(error) } });
  expect((await failureOf(check)).cause).toBe(error);
});

test('a use case cannot recover from a crash just before a call', async () => {
  const states: string[] = [];
  await checkFaults({
    arrange,
    useCase: (kv) => kv.set('tried', 1).catch(() => kv.set('caught', 1)),
    invariants: { recorded: (kv) => states.push([...kv.data.keys()].join()) > 0 },
    faults: ['crash'],
  });
  expect(states).toEqual(['tried', '', 'tried']);
});
