import { expect, test } from 'vitest';
import { sourcePath, vitestProject } from './test-support/vitest-project.ts';

const testFile = (name: string) => `
  import { createTest } from ${sourcePath('fakes/vitest/index.ts')};
  import { RequiredUuid } from ${sourcePath('src/index.ts')};
  createTest()('${name}', ({ clock }) => console.log('made', '${name}', clock.now().getTime(), RequiredUuid('Id').generate().value));
`;

test('a test makes the same values in a shard as in the whole run', async () => {
  const run = vitestProject({ first: testFile('first'), second: testFile('second') });
  const madeBy = async (...flags: string[]) =>
    (await run(...flags)).match(/made \w+ \d+ [\da-f-]{36}/g) ?? [];

  // One worker with no isolation, so that anything left behind by one file would reach the other.
  const whole = await madeBy('--no-isolate', '--maxWorkers=1');
  const shards = [await madeBy('--shard=1/2'), await madeBy('--shard=2/2')];

  expect(shards.map(({ length }) => length)).toEqual([1, 1]);
  expect(shards.flat().sort()).toEqual(whole.sort());
});
