import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import tsconfig from './tsconfig.json' with { type: 'json' };

// Tests and examples import the package by its name and get the source, so they need no build.
const alias = Object.entries(tsconfig.compilerOptions.paths).map(([name, [source = '']]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(source, import.meta.url)),
}));

export default defineConfig({
  resolve: { alias },
  test: {
    include: ['{src,fakes,matchers,property-tests,docs,.ci}/**/*.test.ts'],
    setupFiles: ['.ci/seed-properties.ts'],
    testTimeout: 60_000,
    typecheck: { enabled: true, include: ['**/*.test-d.ts'], tsconfig: 'tsconfig.type-tests.json' },
  },
});
