/** The options that say where the app's database or cache is, or that only fit its driver. */
const IGNORED = new Set([
  ...['driver', 'driverOptions', 'compiledFunctions', 'charset', 'collate', 'attachDatabases'],
  ...['clientUrl', 'host', 'port', 'user', 'password', 'dbName', 'name', 'replicas', 'pool'],
  ...['onCreateConnection', 'onReserveConnection', 'connect', 'ensureIndexes', 'preferEnvVars'],
]);

interface AppOptions {
  readonly discovery?: object;
  readonly extensions?: readonly unknown[];
  readonly migrations?: object;
  readonly resultCache?: { readonly expiration?: unknown; readonly global?: unknown };
}

/** The app's MikroORM options, without anything that could reach or change what the app itself uses. */
export function isolatedOptions(config: AppOptions): Record<string, unknown> {
  const {
    adapter: _adapter,
    options: _options,
    ...resultCache
  }: Record<string, unknown> = config.resultCache ?? {};
  return {
    ...Object.fromEntries(Object.entries(config).filter(([key]) => !IGNORED.has(key))),
    ensureDatabase: false,
    // Copies, because MikroORM 7 adds to both.
    discovery: { ...config.discovery },
    extensions: [...(config.extensions ?? [])],
    // Cached metadata has the column types of one driver.
    metadataCache: { enabled: false },
    // The app's adapter may be a shared server, such as Redis. The default is in memory.
    resultCache,
    // A snapshot is a file in the app's migrations folder, named after the database.
    migrations: { silent: true, ...config.migrations, snapshot: false },
  };
}
