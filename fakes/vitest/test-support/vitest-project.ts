import { execFile } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';

const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

// Node loads the kit, as it would an installed package. That is quicker than transforming it in each run.
const CONFIG = `export default { test: { server: { deps: { external: [/\\.ts$/] } } } };`;

/** A string literal with which a generated test can import one of the kit's files. */
export const sourcePath = (path: string) => JSON.stringify(join(ROOT, path));

/** Writes test files to a temporary folder. Returns a function that runs vitest there, and resolves to its output. */
export function vitestProject(files: Record<string, string>) {
  const cwd = realpathSync(mkdtempSync(join(tmpdir(), 'vitest-project-')));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));
  writeFileSync(join(cwd, 'vitest.config.mjs'), CONFIG);
  for (const [name, code] of Object.entries(files)) writeFileSync(join(cwd, `${name}.test.mjs`), code);

  return async (...flags: string[]) => {
    const args = ['node_modules/vitest/vitest.mjs', 'run', '--reporter=default', '--no-cache', ...flags];
    return (await promisify(execFile)(process.execPath, args, { cwd })).stdout;
  };
}
