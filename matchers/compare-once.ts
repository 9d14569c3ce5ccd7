const inProgress: (readonly [unknown, unknown])[] = [];

/**
 * Runs a comparison, unless it is already running further up the stack. A runner detects cycles only within one call
 * of its `equals`, so a tester that calls `equals` again must do so itself.
 */
export function compareOnce(actual: unknown, expected: unknown, compare: () => boolean): boolean {
  if (inProgress.some(([left, right]) => left === actual && right === expected)) return true;
  inProgress.push([actual, expected]);
  try {
    return compare();
  } finally {
    inProgress.pop();
  }
}
