import { globSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { defaultExclude, defineConfig, type ViteUserConfig } from 'vitest/config';
import { parseCLI } from 'vitest/node';
import { docPages, root } from './scripts/docs/doc-pages.ts';
import { docPlugin } from './scripts/docs/doc-plugin.ts';
import { shippedSourcePattern, testGroupOf, type TestGroup } from './scripts/test-groups.ts';
import tsconfig from './tsconfig.json' with { type: 'json' };

// Tests and examples import the package by its name and get the source, so they need no build.
const alias = Object.entries(tsconfig.compilerOptions.paths).map(([name, [source = '']]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(source, import.meta.url)),
}));

/** What this configuration has in common with the one for PostgreSQL. */
export const base = {
  plugins: [docPlugin],
  resolve: { alias },
  test: {
    setupFiles: ['scripts/seed-properties.ts'],
    testTimeout: 60_000,
    // The default leaves one core to the main process, which is idle for most of the run.
    maxWorkers: availableParallelism(),
  },
} satisfies ViteUserConfig;

// PAGE narrows the run to the pages that it names: see scripts/docs/docs.test.ts.
const onlyPages = Boolean(process.env.PAGE);

const include = [
  onlyPages ? 'scripts/docs/docs.test.ts' : '{src,fakes,matchers,property-tests,docs,scripts}/**/*.test.ts',
  ...docPages().filter((page) => !page.startsWith('docs/reference/')),
];
const exclude = [...defaultExclude, '**/*.postgres.test.ts'];

const files = globSync(include, { cwd: root, exclude }).map((file) => file.replaceAll('\\', '/'));
const groups = new Map(files.map((file) => [file, testGroupOf(file)]));
const filesOf = (group: TestGroup): string[] => files.filter((file) => groups.get(file) === group);

// vitest does not pass its --typecheck flags on to projects.
const flags = parseCLI(['vitest', ...process.argv.slice(2)], { allowUnknownOptions: true }).options;

// Vite turns each use of an import into a call of a getter, which slows the checks down. So shared processes let
// Node load the shipped source. Coverage and watch mode need Vite's module graph.
const isPlainRun = process.argv[2] === 'run' && !flags.coverage && !flags.watch;
const loadedByNode = isPlainRun ? [shippedSourcePattern(join(root, '/'))] : [];

// The tests keep every core busy, so V8's background threads take time from them: optimizing with TurboFan costs
// more than it saves, and a larger heap needs fewer collections.
const V8_FLAGS = [
  '--no-turbofan',
  '--no-parallel-scavenge',
  '--min-semi-space-size=32',
  '--initial-old-space-size=512',
];

export default defineConfig({
  ...base,
  test: {
    ...base.test,
    // One more than the cores, because some tests wait for real timers.
    maxWorkers: availableParallelism() + 1,
    // Each process would otherwise strip the types and compile the same modules again.
    env: { NODE_COMPILE_CACHE: join(root, 'node_modules/.cache/trellis-kit/compiled') },
    // With one server, a module that Vite transformed for an isolated file would load twice in a shared process.
    sharedViteServer: !isPlainRun,
    coverage: {
      include: ['{src,fakes,matchers,property-tests}/**/*.ts'],
      exclude: ['**/*.{test,test-d,bench}.ts', '**/test-support/**'],
      reporter: ['text-summary', 'html', 'json-summary'],
      thresholds: { lines: 95, branches: 90 },
    },
    projects: [
      {
        test: {
          name: 'isolated',
          // Everything else, so that a file that is created in watch mode runs too.
          include,
          exclude: [...exclude, ...filesOf('matchers'), ...filesOf('plain')],
          typecheck: {
            enabled: !onlyPages,
            include: ['**/*.test-d.ts'],
            tsconfig: 'tsconfig.type-tests.json',
            ...flags.typecheck,
          },
        },
      },
      ...(['matchers', 'plain'] as const).map((name) => ({
        test: {
          name,
          include: filesOf(name),
          isolate: false,
          execArgv: V8_FLAGS,
          server: { deps: { external: loadedByNode } },
          setupFiles: ['scripts/restore-environment.ts'],
        },
      })),
    ],
  },
});
