import type { EntityManager, MikroORM } from '@mikro-orm/core';
import type { StatementInterceptor } from '../database/statement-interceptor.ts';

const CONNECTION_OPTIONS = [
  'dbName',
  'clientUrl',
  'host',
  'port',
  'user',
  'password',
  'driverOptions',
] as const;

const closing = new WeakSet<MikroORM>();

/** Keeps an ORM on the connections that the kit watches, until `closeOrm` is called. */
export function confineOrm(orm: MikroORM): void {
  keepConnection(orm);
  rejectOtherContexts(orm);
}

export function closeOrm(orm: MikroORM): Promise<void> {
  closing.add(orm);
  return orm.close(true);
}

/** Throws unless the ORM's statements reach the interceptor, which depends on private parts of its driver. */
export async function assertIsWatched(orm: MikroORM, interceptor: StatementInterceptor): Promise<void> {
  await orm.em.getConnection().execute("select 'testDatabase'");
  if (!interceptor.queries.length) throw unwatchedError();
}

export function unwatchedError(): Error {
  return new Error(
    'testDatabase cannot see the statements of this MikroORM instance. Either an extension opened its connection during MikroORM.init, or this version of MikroORM is not supported.',
  );
}

/** An app closes its ORM when it shuts down. Connecting again would create a pool that nothing watches. */
function keepConnection(orm: MikroORM): void {
  const { config } = orm;
  const connection = orm.em.getConnection();
  const close = connection.close.bind(connection);
  const own = CONNECTION_OPTIONS.map((key) => [key, config.get(key)] as const);
  connection.close = async (force) => (closing.has(orm) ? close(force) : undefined);
  connection.connect = () => {
    if (closing.has(orm)) return Promise.reject(new Error('This test database has been closed.'));
    const changed = own.filter(([key, value]) => config.get(key) !== value);
    if (!changed.length) return Promise.resolve();
    // `schema.dropDatabase` would otherwise drop whichever database the options name.
    for (const [key, value] of changed) config.set(key, value);
    const names = changed.map(([key]) => key).join(', ');
    return Promise.reject(
      new Error(
        `The ORM of testDatabase cannot connect with another ${names}, or create or drop a database. To empty it, use database.reset().`,
      ),
    );
  };
}

/** MikroORM finds the current EntityManager by name alone, so `orm.em` can stand for that of the app's own ORM. */
function rejectOtherContexts({ em, config }: MikroORM): void {
  const assertOwn = <Found extends EntityManager | undefined>(found: Found): Found => {
    if (!found || found.config === config) return found;
    throw new Error(
      "The EntityManager of testDatabase was used inside a context of another MikroORM instance, and would have reached that one's database. Pass database.orm.em to RequestContext.create, and check the context option and any surrounding em.transactional.",
    );
  };
  const [getContext, context] = [em.getContext.bind(em), config.get('context')];
  em.getContext = (validate) => assertOwn(getContext(validate));
  // For forks that follow the context.
  config.set('context', (name: string) => assertOwn(context(name)));
}
