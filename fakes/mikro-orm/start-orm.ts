import * as core from '@mikro-orm/core';

/** The `MikroORM` class of a driver's package. */
interface OrmClass<Orm> {
  new (options: never): Orm;
}

interface Orm6 {
  discoverEntities(): Promise<void>;
}

interface Core6 {
  readonly ConfigurationLoader: { commonJSCompat(options: object): void };
}

interface Orm7Class {
  new (options: object): object;
  init(options: object): Promise<unknown>;
}

export function isMikroOrm6(Orm: object): boolean {
  return 'initSync' in Orm;
}

/** Starts an ORM without connecting, and without the `MIKRO_ORM_*` variables, which are meant for the app's own database. */
export async function startOrm<Orm extends object>(Orm: OrmClass<Orm>, options: object): Promise<Orm> {
  if (!isMikroOrm6(Orm)) return (await withoutVariables(Orm as object as Orm7Class).init(options)) as Orm;

  // Like `init`, it makes a CommonJS project load entities and migrations with `require`, which Jest and ts-node need.
  (core as object as Core6).ConfigurationLoader.commonJSCompat(options);
  // In version 6, `init` lets the variables and a .env file override the options. The constructor reads neither.
  const orm = new Orm(options as never) as object as core.MikroORM & Orm6;
  const allowGlobalContext = orm.config.get('allowGlobalContext');
  // Discovery creates instances, whose constructors may use the global EntityManager.
  orm.config.set('allowGlobalContext', true);
  await orm.discoverEntities();
  orm.config.set('allowGlobalContext', allowGlobalContext);
  orm.driver.getPlatform().init(orm);
  for (const extension of orm.config.get('extensions')) extension.register(orm);
  return orm as object as Orm;
}

/** Creates the tables of the ORM's entities. */
export function createSchema({ schema }: { readonly schema: { create(): Promise<void> } }): Promise<void> {
  // MikroORM 6 calls it createSchema.
  return (schema as { createSchema?: () => Promise<void> }).createSchema?.() ?? schema.create();
}

/** Version 7 reads the variables in its constructor. That is synchronous, so no other code sees that they are gone. */
function withoutVariables(Orm: Orm7Class): Orm7Class {
  return class extends Orm {
    constructor(options: object) {
      const hidden = Object.entries(process.env).filter(([name]) => name.startsWith('MIKRO_ORM_'));
      for (const [name] of hidden) delete process.env[name];
      try {
        super(options);
      } finally {
        Object.assign(process.env, Object.fromEntries(hidden));
      }
    }
  };
}
