// @isolated: a timer or connection that another file left open would count as pending work.
import assert from 'node:assert';
import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import * as fc from 'fast-check';
import { FakeClock } from 'trellis-kit/fakes';
import { checkFaults, checkInvariants } from 'trellis-kit/property-tests';
import { describe, expect, onTestFinished, test } from 'vitest';
import { failureOf } from '../test-support/draw.ts';

const never = (): Promise<void> => new Promise(() => undefined);
const create = () => ({ count: 0 });
const up = { run: (counter: { count: number }) => void counter.count++ };
const check = (spec: object, numRuns = 100) =>
  checkInvariants({ create, commands: { up }, ...spec }, { seed: 1, numRuns });
const checkOnce = (wait: () => Promise<unknown>) =>
  check(
    { maxSteps: 1, commands: { up: { run: (counter: never) => wait().then(() => up.run(counter)) } } },
    1,
  );

describe.concurrent('with no connection open', () => {
  test.each([
    ['create', { create: never }],
    ['saveTo', { saveTo: never }],
    ['wait', { commands: { wait: { run: never } }, expectedErrors: [Error] }],
    ['The invariant "holds"', { invariants: { holds: never } }],
    ['The reference model', { referenceModel: { create, commands: {}, matches: never } }],
    ['The reference model', { referenceModel: { create: never, commands: {}, matches: Boolean } }],
  ])('%s is reported when it never settles', (name, spec) =>
    expect(check(spec)).rejects.toThrow(`checkInvariants failed. ${name} is stuck`),
  );

  test('a sleep on a fake clock is reported with the steps so far, and is not shrunk', async () => {
    let sleeps = 0;
    const run = (counter: { count: number }) => ++counter.count > 1 && (sleeps++, new FakeClock().sleep(5));
    const { message } = await failureOf(check({ commands: { nap: { run } } }));
    expect(message).toContain('1. nap()\n  2. nap()\n');
    expect(message).toContain('FakeClock');
    expect(sleeps).toBe(1);
  });

  test('the limit search stops at an input that gets stuck', async () => {
    let waits = 0;
    const subjects = new Set<unknown>();
    const run = (counter: { count: number }) =>
      subjects.has(counter) ? up.run(counter) : (waits++, never());
    const { message } = await failureOf(
      check({
        create: () => [...subjects.add(create())].at(-1),
        commands: { add: { input: fc.constant(7), run } },
      }),
    );
    expect(message).toContain('add(7), on a copy of the subject');
    expect(waits).toBe(1);
  });

  test('a use case that retries forever behind a real timer is named', async () => {
    const check = checkFaults({
      arrange: ({ port }) => ({
        saved: [] as number[],
        send: port('send', async (isDown: boolean) => assert(!isDown)),
      }),
      async useCase({ saved, send }) {
        let isDown = false;
        while (await send(isDown).catch(() => (isDown = true))) await sleep(10);
        saved.push(1);
      },
      state: ({ saved }) => saved,
    });
    await expect(check).rejects.toThrow('The use case did not end in 3 seconds');
  });

  test('a command may wait for a real timer', async () => {
    await expect(checkOnce(() => sleep(3600))).resolves.toBeUndefined();
  });

  test('a command may wait for a timer that does not keep the process alive', async () => {
    await expect(checkOnce(() => sleep(3600, 0, { ref: false }))).resolves.toBeUndefined();
  });
});

test('a command may wait for a reply on a connection that was already open', async () => {
  const server = createServer((peer) => peer.on('data', () => setTimeout(() => peer.end('done'), 3600)));
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const socket = connect((server.address() as AddressInfo).port, '127.0.0.1');
  await once(socket, 'connect');
  await expect(checkOnce(() => (socket.write('go'), once(socket, 'data')))).resolves.toBeUndefined();
});

test('a command may wait for a worker thread', async () => {
  const work = () => once(new Worker('setTimeout(() => {}, 2600)', { eval: true }), 'exit');
  await expect(checkOnce(work)).resolves.toBeUndefined();
});
