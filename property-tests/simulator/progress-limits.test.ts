import { expect, test, vi } from 'vitest';
import { ProgressLimits } from './progress-limits.ts';
import type { Ending } from './task.ts';

/** The verdict, some milliseconds after the start, on a use case whose 30 calls have all ended in this way. */
function after(milliseconds: number, ending: Ending): string | undefined {
  const effects: { ending: Ending }[] = [];
  const limits = new ProgressLimits(effects);
  limits.restart(1000);
  effects.push(...Array.from({ length: 30 }, () => ({ ending })));
  return limits.findExcess(1000 + milliseconds, () => 'first');
}

test('calls that keep throwing are given up after 3 seconds', () => {
  expect(after(2999, { thrown: new Error() })).toBeUndefined();
  expect(after(3000, { thrown: new Error() })).toContain(
    'first did not end in 3 seconds, and the last 20 calls all threw.',
  );
});

test('calls that succeed cause a warning before a test would time out, and are given up after a minute', () => {
  using warn = vi.spyOn(process, 'emitWarning').mockReturnValue();
  expect(after(4499, { returned: 1 })).toBeUndefined();
  expect(warn).not.toHaveBeenCalled();
  expect(after(59_999, { returned: 1 })).toBeUndefined();
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('first did not end in 4.5 seconds'));
  expect(after(60_000, { returned: 1 })).toContain('first did not end in 60 seconds.');
});
