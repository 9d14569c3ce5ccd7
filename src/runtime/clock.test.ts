import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { systemClock } from 'trellis-kit';

beforeEach(() => void vi.useFakeTimers({ now: 5 }));
afterEach(() => void vi.useRealTimers());

it('tells the time', () => {
  expect(systemClock.now().getTime()).toBe(5);
});

it.each([100, 2 ** 31 + 100])('sleeps for %i ms, also past the longest timer', async (wait) => {
  const wake = vi.fn();
  void systemClock.sleep(wait).then(wake);
  await vi.advanceTimersByTimeAsync(wait - 1);
  expect(wake).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  expect(wake).toHaveBeenCalled();
});

it('rejects with the reason of an abort, and leaves no timer', async () => {
  const controller = new AbortController();
  const sleep = systemClock.sleep(100, controller);
  controller.abort(new Error('Cancelled.'));
  await expect(sleep).rejects.toThrow('Cancelled.');
  expect(vi.getTimerCount()).toBe(0);
});
