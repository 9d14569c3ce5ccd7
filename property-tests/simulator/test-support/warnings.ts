import { onTestFinished, vi } from 'vitest';

/** Records the process's warnings, and keeps them from being printed, until the test ends. */
export function spyOnWarnings() {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  onTestFinished(() => spy.mockRestore());
  return spy;
}
