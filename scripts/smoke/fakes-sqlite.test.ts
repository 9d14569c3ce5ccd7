import { sqliteStore } from 'trellis-kit/fakes/sqlite';
import { storeContract } from 'trellis-kit/property-tests';
import { test } from 'vitest';

for (const { name, run } of storeContract({
  open: sqliteStore,
  canOverlap: false,
  strictStaleness: true,
  modelStore: true,
}))
  test(name, run);
