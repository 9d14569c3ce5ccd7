import { globSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { blogSuite } from './blog.suite.ts';

blogSuite(undefined);

test('the app imports nothing from the kit', () => {
  const sources = globSync(`${import.meta.dirname}/../app/*.ts`).map((file) => readFileSync(file, 'utf8'));
  expect(sources).not.toEqual([]);
  expect(sources.join()).not.toMatch(/from '(trellis-kit|\.\.\/)/);
});
