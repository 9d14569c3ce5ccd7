import { test } from 'vitest';
import * as checks from './checks.ts';

for (const [name, check] of Object.entries(checks)) test(name, () => check());
