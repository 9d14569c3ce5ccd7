import { execFile } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';

const pathOf = (relative: string) => JSON.stringify(fileURLToPath(new URL(relative, import.meta.url)));

const testFile = (name: string) => `
  import { createTest } from ${pathOf('./index.ts')};
  import { RequiredUuid } from ${pathOf('../../src/index.ts')};
  createTest()('${name}', ({ clock }) => console.log('made', '${name}', clock.now().getTime(), RequiredUuid('Id').generate().value));
`;

// Node loads the kit, as it would an installed package. That is quicker than transforming it in each run.
const CONFIG = `export default { test: { server: { deps: { external: [/\\.ts$/] } } } };`;

test('a test makes the same values in a shard as in the whole run', async () => {
  const cwd = realpathSync(mkdtempSync(join(tmpdir(), 'shards-')));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  symlinkSync(new URL('../../node_modules', import.meta.url), join(cwd, 'node_modules'));
  writeFileSync(join(cwd, 'vitest.config.mjs'), CONFIG);
  for (const name of ['first', 'second']) writeFileSync(join(cwd, `${name}.test.mjs`), testFile(name));

  async function madeBy(...flags: string[]) {
    const args = ['node_modules/vitest/vitest.mjs', 'run', '--reporter=default', '--no-cache', ...flags];
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd });
    return stdout.match(/made \w+ \d+ [\da-f-]{36}/g) ?? [];
  }

  // One worker with no isolation, so that anything left behind by one file would reach the other.
  const whole = await madeBy('--no-isolate', '--maxWorkers=1');
  const shards = [await madeBy('--shard=1/2'), await madeBy('--shard=2/2')];

  expect(shards.map(({ length }) => length)).toEqual([1, 1]);
  expect(shards.flat().sort()).toEqual(whole.sort());
});
