import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { newSqliteDatabase } from './test-support/migration.ts';
import { staleCopySuite } from './test-support/stale-copies.suite.ts';

staleCopySuite('sqlite', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'trellis-kit-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return newSqliteDatabase(folder);
});
