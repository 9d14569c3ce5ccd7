import { contentOf, type Content } from '../domain/field-values.ts';
import type { ModelMapping } from '../persistence/mapping.ts';
import type { ColumnCondition } from '../persistence/query-plan.ts';
import type { Call } from '../persistence/storage.ts';
import type { WriteRejection } from '../persistence/store-errors.ts';
import type { Column } from '../persistence/table.ts';
import { countRows, selectIds } from './read-statements.ts';
import type { SqlConnection, SqlTransaction } from './sql-connection.ts';
import { isTooDeep } from './violation.ts';
import { writeAtomically, type WriteStep } from './write-atomically.ts';
import { deleteAmong, deleteStatements, deleteTogether, lockRoot } from './write-statements.ts';

type SqlCall = Call<SqlTransaction>;

/** The ids of an aggregate and of all those that its deletion cascades to. */
type Reach = ReadonlyMap<ModelMapping, ReadonlySet<Content>>;

interface Cascade {
  readonly reach: Reach;
  /** The same ids, in the order in which the cascade reaches them. */
  readonly levels: readonly { readonly target: ModelMapping; readonly ids: readonly Content[] }[];
}

/** Deletes an aggregate. Its foreign keys delete the rest, or reject the deletion. */
export class AggregateRemover {
  readonly #connection: SqlConnection;
  readonly #mappings: readonly ModelMapping[];

  constructor(connection: SqlConnection, mappings: readonly ModelMapping[]) {
    this.#connection = connection;
    this.#mappings = mappings;
  }

  /** `check` runs first, and can find that the caller's copy is stale. */
  async remove(
    mapping: ModelMapping,
    key: Content,
    check: readonly WriteStep[],
    call: SqlCall,
  ): Promise<WriteRejection | undefined> {
    const connection = this.#connection;
    let outcome = await writeAtomically(
      connection,
      [...check, ...deleteStatements(connection, mapping, key)],
      call,
    ).catch((thrown: unknown) => {
      if (!isTooDeep(thrown)) throw thrown;
      return writeAtomically(connection, [...check, ...this.#deepestFirst(mapping, key)], call);
    });
    if (outcome === 'foreign-key') {
      const { reach } = await this.#findCascade(mapping, key, call, false);
      const by = await this.#findReferrer(reach, call);
      if (by) return { reason: 'referenced', by };
      const cascades = reach.size > 1 || reach.get(mapping)?.size !== 1;
      if (cascades && connection.dialect.name === 'postgresql')
        outcome = await writeAtomically(connection, [...check, ...this.#allAtOnce(mapping, key)], call);
    }
    if (outcome === 'no-row') return { reason: check.length ? 'stale' : 'not-found' };
    if (outcome === 'foreign-key') return { reason: 'referenced' };
    return outcome && { reason: outcome === 'duplicate' ? 'duplicate-key' : 'deadlock' };
  }

  /**
   * PostgreSQL cascades one level at a time, and rejects a reference from a row that a later level would delete.
   * SQLite and the fake look only at what is left in the end, as PostgreSQL does if one statement deletes it all.
   */
  #allAtOnce(mapping: ModelMapping, key: Content): WriteStep[] {
    const connection = this.#connection;
    return [
      lockRoot(connection, mapping.table, key),
      async (call) => {
        const { reach } = await this.#findCascade(mapping, key, call, true);
        await connection.rows(deleteTogether(connection, reach), call);
        return true;
      },
    ];
  }

  /** Leaves SQLite nothing to cascade to but lists, because it gives up after 1,000 levels. */
  #deepestFirst(mapping: ModelMapping, key: Content): WriteStep[] {
    const connection = this.#connection;
    return [
      lockRoot(connection, mapping.table, key),
      async (call) => {
        const { levels } = await this.#findCascade(mapping, key, call, false);
        for (const { target, ids } of levels.toReversed())
          await connection.change(deleteAmong(connection, target.table, ids), call);
        return true;
      },
    ];
  }

  async #findCascade(
    mapping: ModelMapping,
    key: Content,
    call: SqlCall,
    shouldLock: boolean,
  ): Promise<Cascade> {
    const connection = this.#connection;
    const reach = new Map([[mapping, new Set([key])]]);
    const levels = [{ target: mapping, ids: [key] }];
    for (const { target, ids } of levels) {
      for (const referrer of this.#mappings) {
        for (const { table, column, cascades, target: targetOf } of referrer.references) {
          if (!cascades || targetOf() !== target) continue;
          const rows = await connection.rows(
            selectIds(connection, table, isAmong(column, ids), shouldLock),
            call,
          );
          const known = reach.get(referrer) ?? new Set<Content>();
          const found = rows
            .map(({ id }) => contentOf(connection.dialect.decode(id, table.owner.valueKind)))
            .filter((id) => !known.has(id));
          if (!found.length) continue;
          for (const id of found) known.add(id);
          reach.set(referrer, known);
          levels.push({ target: referrer, ids: found });
        }
      }
    }
    return { reach, levels };
  }

  /** The first model with an aggregate that would outlive what it refers to. SQLite does not name a foreign key. */
  async #findReferrer(reach: Reach, call: SqlCall): Promise<string | undefined> {
    for (const referrer of this.#mappings) {
      for (const { table, column, cascades, target } of referrer.references) {
        const ids = reach.get(target());
        if (cascades || !ids) continue;
        const survives: ColumnCondition = {
          op: 'not',
          condition: isAmong(table.owner, reach.get(referrer) ?? []),
        };
        const condition: ColumnCondition = { op: 'and', conditions: [isAmong(column, ids), survives] };
        const [row] = await this.#connection.rows(countRows(this.#connection, table, condition, 1), call);
        if (Number(row?.total)) return referrer.name;
      }
    }
    return undefined;
  }
}

function isAmong(column: Column, ids: Iterable<Content>): ColumnCondition {
  return { op: 'in', column, contents: [...ids] };
}
