import manifest from '../package.json' with { type: 'json' };

export interface EntryPoint {
  /** The key in the `exports` of package.json. */
  readonly path: string;
  /** The only optional peers that it may load. */
  readonly peers: readonly string[];
  /** Peers that it loads with `import()`, and only for a user who asks for what needs them. */
  readonly lazyPeers?: readonly string[];
  /** What its smoke test needs besides. */
  readonly triedWith?: readonly string[];
  /** Its own tests that run in the scratch projects too. They import only packages and files in `test-support/`. */
  readonly suites?: readonly string[];
  /** It runs in a browser, so it loads no module of Node's. */
  readonly browser?: true;
  /** It loads only where Jest's `expect` is a global. */
  readonly needsJest?: true;
}

/** Packages whose code the build copies into dist/, as far as it is used, with their licence files. */
export const BUNDLED: Readonly<Record<string, string>> = {
  '@eslint-community/regexpp': 'LICENSE',
  'js-tokens': 'LICENSE',
  ulid: 'LICENSE',
  uuid: 'LICENSE.md',
};

/** Dependencies that are ES modules only. The CommonJS build cannot require them, so it holds a copy. */
export const BUNDLED_IN_COMMONJS: Readonly<Record<string, string>> = {
  // It has no licence file. Its manifest names the licence and the author.
  'dinero.js': 'package.json',
  'iso-3166': 'license',
  jose: 'LICENSE.md',
};

/** Every entry point. */
export const ENTRY_POINTS: readonly EntryPoint[] = [
  { path: '.', peers: [], browser: true },
  { path: './primitives', peers: [], browser: true },
  { path: './mediator', peers: [], triedWith: ['zod'], suites: ['src/mediator/pipeline.test.ts'] },
  { path: './outbox', peers: [], suites: ['src/outbox/simulation.test.ts'] },
  { path: './http', peers: [] },
  {
    path: './http/hono',
    peers: ['hono'],
    triedWith: ['@hono/node-server'],
    suites: ['src/http/frameworks/hono.test.ts'],
  },
  { path: './http/express', peers: ['express'], suites: ['src/http/frameworks/express.test.ts'] },
  { path: './http/fastify', peers: ['fastify'], suites: ['src/http/frameworks/fastify.test.ts'] },
  {
    path: './mikro-orm',
    peers: ['@mikro-orm/core'],
    triedWith: ['@mikro-orm/postgresql', '@mikro-orm/migrations'],
    suites: [
      'src/mikro-orm/own-entities/own-entities.test.ts',
      'src/mikro-orm/connections/connections.test.ts',
      'src/mikro-orm/connections/connections.postgres.test.ts',
      'src/mikro-orm/connections/commits.postgres.test.ts',
      'src/mikro-orm/connections/joining.postgres.test.ts',
      'src/mikro-orm/connections/pool-hooks.postgres.test.ts',
      'src/mikro-orm/connections/exact-values.postgres.test.ts',
      'src/mikro-orm/connections/network-faults.postgres.test.ts',
      'src/mikro-orm/stale-copies.test.ts',
      'src/mikro-orm/stale-copies.postgres.test.ts',
      'src/mikro-orm/changing-models.test.ts',
      'src/mikro-orm/schema-guards.test.ts',
      'src/mikro-orm/schema-guards.postgres.test.ts',
      'src/mikro-orm/folded-columns.test.ts',
      'src/mikro-orm/deep-cascades.test.ts',
      'src/outbox/outbox.test.ts',
      'src/mikro-orm/stored-format.test.ts',
      'src/mikro-orm/stored-format.postgres.test.ts',
      // The data that the last two read.
      'src/mikro-orm/test-support/format-1/sqlite.sql',
      'src/mikro-orm/test-support/format-1/postgresql.sql',
      'src/mikro-orm/test-support/format-1/expected.json',
    ],
  },
  {
    path: './sli',
    peers: [],
    suites: ['src/sli/middleware/measure-hono.test.ts', 'src/sli/middleware/measure-fastify.test.ts'],
  },
  { path: './eslint', peers: ['eslint', 'typescript-eslint'], triedWith: ['typescript'] },
  { path: './fakes', peers: [] },
  { path: './fakes/sqlite', peers: ['@mikro-orm/core', '@mikro-orm/sqlite'] },
  {
    path: './fakes/mikro-orm',
    peers: ['@mikro-orm/core'],
    lazyPeers: ['@mikro-orm/sqlite', '@mikro-orm/postgresql'],
    triedWith: ['@mikro-orm/sqlite', '@mikro-orm/postgresql'],
    suites: ['fakes/mikro-orm/test-database.test.ts', 'fakes/mikro-orm/test-database.postgres.test.ts'],
  },
  {
    path: './fakes/pg',
    peers: ['pg'],
    suites: ['fakes/pg/test-pool.postgres.test.ts', 'fakes/pg/clients.postgres.test.ts'],
  },
  {
    path: './fakes/msw',
    peers: ['msw'],
    triedWith: ['axios', 'jsdom'],
    suites: [
      'fakes/msw/differential.test.ts',
      'fakes/msw/route.test.ts',
      'fakes/msw/set-ups.test.ts',
      'fakes/msw/stubbed-agent.test.ts',
      'fakes/msw/saved-fetch.test.ts',
      'fakes/msw/jsdom.test.ts',
      'fakes/msw/http-stubs.test.ts',
      'fakes/msw/guard.test.ts',
      'fakes/msw/fake-identity-provider.test.ts',
    ],
  },
  {
    path: './fakes/telemetry',
    peers: ['@opentelemetry/sdk-metrics', '@opentelemetry/sdk-trace'],
    suites: ['fakes/telemetry/fake-telemetry.test.ts'],
  },
  {
    path: './fakes/vitest',
    peers: ['vitest'],
    lazyPeers: ['msw', '@opentelemetry/sdk-metrics', '@opentelemetry/sdk-trace'],
    triedWith: ['@fast-check/vitest'],
    suites: ['fakes/vitest/create-test.test.ts'],
  },
  { path: './matchers', peers: [] },
  { path: './matchers/jest', peers: [], needsJest: true },
  { path: './matchers/vitest', peers: ['vitest'] },
  {
    path: './property-tests',
    peers: ['fast-check'],
    suites: ['property-tests/races/time-and-waiting.test.ts', 'property-tests/faults/recovery.test.ts'],
  },
  { path: './fixtures', peers: ['fast-check'] },
  {
    path: './fixtures/mikro-orm',
    peers: ['@mikro-orm/core'],
    lazyPeers: ['fast-check'],
    triedWith: ['@mikro-orm/sqlite', '@mikro-orm/postgresql'],
    suites: [
      'property-tests/fixtures/mikro-orm/entity-fixture.test.ts',
      'property-tests/fixtures/mikro-orm/entity-fixture.postgres.test.ts',
    ],
  },
];

const exported: Record<string, string | { default: string }> = manifest.exports;

/** The source file of each entry point that package.json exports, by its path. */
export const SOURCES: ReadonlyMap<string, string> = new Map(
  Object.entries(exported).flatMap(([path, target]) =>
    typeof target === 'string' ? [] : [[path, target.default.replace(/^\.\/dist\/(.*)\.js$/, '$1.ts')]],
  ),
);

/** What a user imports: `trellis-kit/fakes`. */
export function specifierOf({ path }: EntryPoint): string {
  return manifest.name + path.slice(1);
}
