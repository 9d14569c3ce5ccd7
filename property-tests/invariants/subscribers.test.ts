import { FakeLogger, FakeStore } from 'trellis-kit/fakes';
import { checkInvariants } from 'trellis-kit/property-tests';
import { expect, test, vi } from 'vitest';
import { Doctor, models } from '../simulator/test-support/ward.ts';

class NoPagerError extends Error {}

const check = (subscriber: () => unknown, more: object = {}) =>
  checkInvariants(
    {
      create: () => new Doctor(1),
      commands: { leave: { run: (doctor) => void doctor.leave() } },
      saveTo() {
        const store = new FakeStore(models, { logger: new FakeLogger() });
        store.subscribe(subscriber);
        return store;
      },
      ...more,
    },
    { seed: 1, numRuns: 3 },
  );

test('a subscriber of the saveTo store that throws fails the check', async () => {
  await expect(check(() => JSON.parse('{'))).rejects.toThrow(
    /A subscriber of Left threw SyntaxError.*1\. leave\(\), then a save and reload\n {2}End/s,
  );
});

test('a subscriber that works passes', async () => {
  const subscriber = vi.fn();
  await check(subscriber);
  expect(subscriber).toHaveBeenCalled();
});

test('a subscriber may throw an expected error', async () => {
  const page = () => Promise.reject(new NoPagerError());
  await expect(check(page)).rejects.toThrow('add NoPagerError to expectedErrors');
  await check(page, { expectedErrors: [NoPagerError] });
});
