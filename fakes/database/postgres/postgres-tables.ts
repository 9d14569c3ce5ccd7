import type { DatabaseTable } from '../managed-database.ts';
import { quoteName } from '../sql-statement.ts';
import type { PgClient, PgResult } from './pg-types.ts';

interface TableInfo extends Omit<DatabaseTable, 'rows'> {
  /** Quoted, with its schema. */
  readonly path: string;
  /** The path for statements that must leave out the tables which inherit from it. */
  readonly only: string;
  /** The columns that can be inserted. */
  readonly stored: readonly string[];
}

const namesOf = (condition: string): string =>
  `array(select attname::text from pg_attribute a
    where attrelid = c.oid and attnum > 0 and not attisdropped and ${condition} order by attnum)`;
const inConstraint = (type: string): string =>
  `exists (select from pg_constraint where conrelid = c.oid and contype = '${type}' and attnum = any (conkey))`;

/** The app's own relations: none of the system's, and none that an extension owns. */
const RELATIONS = `pg_class c join pg_namespace n on n.oid = c.relnamespace
  where n.nspname !~ '^(pg_|information_schema$)'
    and not exists (select from pg_depend where classid = 'pg_class'::regclass and objid = c.oid and deptype = 'e')`;
const PATH = `format('%I.%I', n.nspname, c.relname)`;

const TABLES = `select to_json(t)::text as json from (select ${PATH} as path,
    case c.relkind when 'r' then 'only ' else '' end || ${PATH} as only,
    case n.nspname when 'public' then '' else n.nspname || '.' end || c.relname as name,
    ${namesOf(inConstraint('p'))} as key,
    ${namesOf(inConstraint('f'))} as references,
    ${namesOf(`pg_get_serial_sequence(${PATH}, attname) is not null`)} as counters,
    ${namesOf(`attgenerated = ''`)} as stored
  from ${RELATIONS} and c.relkind in ('r', 'p') and not c.relispartition order by 3) t`;

const SEQUENCES = `select ${PATH} as path, c.oid::text from ${RELATIONS} and c.relkind = 'S'`;

const TRIGGERS = `select format('alter table only %s disable trigger %I', ${PATH}, tgname) as disable,
    format('alter table only %s enable %s trigger %I', ${PATH}, case tgenabled when 'A' then 'always' end, tgname) as enable
  from pg_trigger, ${RELATIONS} and tgrelid = c.oid and not tgisinternal and tgenabled in ('O', 'A')`;

/** The tables whose row-level security applies even to their owner, as it does unless that is a superuser. */
const SECURED = `select ${PATH} as path from ${RELATIONS} and c.relforcerowsecurity and row_security_active(c.oid)`;

/** Reads and restores the tables of a scratch database, on a connection of its own. */
export class PostgresTables {
  readonly #client: PgClient;
  #tables: TableInfo[] = [];
  #secured: string[] = [];
  #beforeEmptying: string[] = [];
  #afterEmptying: string[] = [];

  constructor(client: PgClient) {
    this.#client = client;
  }

  async saveBaseline(): Promise<void> {
    await this.#client.query(`set lock_timeout = '3s'`);
    this.#secured = (await this.#rows(SECURED)).map(({ path }) => String(path));
    // If a policy would still hide rows, the statement fails instead.
    await this.#client.query('set row_security = off');
    this.#tables = (await this.#rows(TABLES)).map(({ json }) => JSON.parse(String(json)) as TableInfo);
    const inserts: string[] = [];
    for (const [index, { path, only, stored }] of this.#tables.entries()) {
      const [first] = await this.#onAllRows([`select from ${only} limit 1`]);
      if (!first?.rows.length) continue;
      const [columns, copy] = [stored.map(quoteName).join(), `pg_temp.baseline_${index}`];
      await this.#onAllRows([`create table ${copy} as select ${columns} from ${only}`]);
      inserts.push(`insert into ${path} (${columns}) overriding system value select * from ${copy}`);
    }
    const sequences: string[] = [];
    for (const { path, oid } of await this.#rows(SEQUENCES)) {
      const [{ call } = {}] = await this.#rows(
        `select format('setval(${String(oid)}, %s, %L)', last_value, is_called) as call from ${String(path)}`,
      );
      sequences.push(`select ${String(call)}`);
    }
    // The app's triggers would otherwise write audit rows, or forbid the deletes.
    const triggers = await this.#rows(TRIGGERS);
    this.#beforeEmptying = triggers.map(({ disable }) => String(disable));
    this.#afterEmptying = [
      together(inserts),
      ...sequences,
      'set constraints all immediate',
      ...triggers.map(({ enable }) => String(enable)),
    ];
  }

  /** Deleting is several times quicker than truncating, but it leaves free space that later rows may fill out of order. */
  async restore(isQuick: boolean): Promise<void> {
    const tables = this.#tables.map(({ only }) => only);
    const emptying =
      isQuick || !tables.length
        ? together(tables.map((table) => `delete from ${table}`))
        : `truncate ${tables.join()} cascade`;
    await this.#onAllRows([...this.#beforeEmptying, emptying, ...this.#afterEmptying]);
  }

  async read(): Promise<DatabaseTable[]> {
    if (!this.#tables.length) return [];
    const each = await this.#onAllRows(this.#tables.map(({ only }) => `select * from ${only}`));
    return this.#tables.map((table, index) => ({ ...table, rows: each[index]?.rows ?? [] }));
  }

  /** Runs statements in one transaction, for the length of which no row-level security applies to this connection. */
  async #onAllRows(statements: readonly string[]): Promise<PgResult[]> {
    const alter = (action: string): string[] =>
      this.#secured.map((path) => `alter table ${path} ${action} row level security`);
    const results = await this.#client.query(
      [...alter('no force'), ...statements, ...alter('force')].join(';'),
    );
    return [results].flat().slice(this.#secured.length);
  }

  async #rows(sql: string): Promise<PgResult['rows']> {
    return (await this.#client.query(sql)).rows;
  }
}

/** Joins writes into one statement. Foreign keys are checked at its end, so the order of the tables does not matter. */
function together(writes: readonly string[]): string {
  return writes.length ? `with ${writes.map((write, index) => `w${index} as (${write})`).join()} select` : '';
}
