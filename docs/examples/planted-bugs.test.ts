// Each bug goes into a copy of its example, whose own checks then run with their default settings.
// SEEDS=10 runs the full count.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import * as banking from './banking/checks.ts';
import * as ordering from './ordering/test/checks.ts';
import { PLANTED_BUGS, type PlantedBug } from './planted-bugs.ts';

const SEEDS = Array.from({ length: Number(process.env.SEEDS ?? 1) }, (_, index) => index + 1);

async function checkWith({
  file,
  from,
  to,
  check,
}: PlantedBug): Promise<(options: object) => Promise<string>> {
  const copy = mkdtempSync(join(tmpdir(), 'planted-'));
  onTestFinished(() => rmSync(copy, { recursive: true }));
  cpSync(import.meta.dirname, copy, { recursive: true });
  const parts = readFileSync(join(copy, file), 'utf8').split(from);
  expect(parts, `${file} must hold ${from} once`).toHaveLength(2);
  writeFileSync(join(copy, file), parts.join(to));
  const checks = await import(
    join(copy, file.startsWith('banking') ? 'banking/checks.ts' : 'ordering/test/checks.ts')
  );
  return (options) =>
    checks[check](options).then(
      () => 'It passed.',
      (error: Error) => error.message,
    );
}

test.for(PLANTED_BUGS)('finds that $name', { timeout: 600_000 }, async (bug) => {
  const run = await checkWith(bug);
  for (const seed of SEEDS) {
    const message = await run({ seed });
    expect(message, `seed ${seed}`).toMatch(/^check\w+ failed/);
    expect(message.match(/^ {2}\d+\. /gm)?.length ?? 1, message).toBeLessThanOrEqual(5);
    expect(message, 'The edit broke the code.').not.toMatch(/ReferenceError|TypeError/);
    const path = /path: '(.*)'/.exec(message)?.[1];
    expect(await run({ seed, path })).toBe(message);
  }
});

test.for(Object.entries({ ...ordering, ...banking }))(
  '%s finds nothing in the right code',
  { timeout: 600_000 },
  async ([, check]) => {
    for (const seed of SEEDS) await expect(check({ seed })).resolves.toBeUndefined();
  },
);
