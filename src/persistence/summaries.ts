import { compareContent, contentOf } from '../domain/field-values.ts';
import { maybeOf } from '../result/maybe-classes.ts';
import { compareStrings } from '../runtime/compare-strings.ts';
import { Exact, type Decimal } from '../values/decimal.ts';
import { parseStored } from '../values/parse.ts';
import type { GroupColumn, GroupPart, GroupPlan } from './group-plan.ts';
import type { ModelMapping } from './mapping.ts';
import { storedTypeAt } from './stored-field.ts';

// Wide enough for the largest and the smallest double together, so that the order of the rows cannot change a sum.
const Wide = Exact.clone({ precision: 800 });

export interface GroupSummary {
  readonly key: Record<string, unknown>;
  readonly count: number;
  readonly sum: Record<string, unknown>;
}

interface Group {
  /** Undefined for None. */
  readonly values: readonly unknown[];
  count: number;
  /** For each sum, its total by currency. Anything but money has the currency ''. */
  readonly totals: readonly Map<string, Decimal>[];
}

/** Merges the parts that a storage found into groups, in the order of their keys. */
export function summariesOf(
  mapping: ModelMapping,
  plan: GroupPlan,
  parts: readonly GroupPart[],
): GroupSummary[] {
  const money = plan.sums.filter(({ column }) => column.role === 'amount');
  const by = plan.keys.slice(0, plan.keys.length - money.length);
  const parsers = by.map((key) => parserOf(mapping, key));
  const groups = new Map<string, Group>();
  const groupOf = (values: readonly unknown[]): Group => {
    const id = JSON.stringify(values.map(contentOf));
    const group = groups.get(id) ?? {
      values,
      count: 0,
      totals: plan.sums.map(() => new Map<string, Decimal>()),
    };
    groups.set(id, group);
    return group;
  };

  if (!by.length) groupOf([]);
  for (const { keys, count, sums, isPerRow } of parts) {
    const group = groupOf(parsers.map((parse, place) => parse(keys[place])));
    group.count += count;
    for (const [place, summed] of plan.sums.entries()) {
      if (sums[place] === null) continue;
      const currency = money.includes(summed) ? String(keys[by.length + money.indexOf(summed)]) : '';
      const amount = amountOf(mapping, summed, sums[place]).times(isPerRow[place] ? count : 1);
      const totals = group.totals[place] as Map<string, Decimal>;
      totals.set(currency, amount.plus(totals.get(currency) ?? 0));
    }
  }

  return [...groups.values()]
    .sort((left, right) => compareKeys(by, left.values, right.values))
    .map(({ values, count, totals }) => ({
      key: Object.fromEntries(
        by.map(({ name, column }, place) => [
          name,
          column.isNullable ? maybeOf(values[place]) : values[place],
        ]),
      ),
      count,
      sum: Object.fromEntries(
        plan.sums.map((summed, place) => [summed.name, sumOf(summed, totals[place] as Map<string, Decimal>)]),
      ),
    }));
}

/** Parses each different input once. */
function parserOf(mapping: ModelMapping, { name }: GroupColumn): (input: unknown) => unknown {
  const type = storedTypeAt(mapping, name.split('.'));
  const known = new Map<unknown, unknown>([[null, undefined]]);
  return (input) => {
    if (known.has(input)) return known.get(input);
    const parsed = parseStored(type, input);
    if (parsed.isFailure) throw unreadable(mapping, name, parsed.error.detail);
    known.set(input, parsed.value);
    return parsed.value;
  };
}

function amountOf(mapping: ModelMapping, { name }: GroupColumn, value: unknown): Decimal {
  if (!/^-?[\d.]+(e[+-]?\d+)?$/.test(String(value))) throw unreadable(mapping, name, 'It is not a number.');
  return new Wide(String(value));
}

function unreadable(mapping: ModelMapping, path: string, problem: string): Error {
  return new Error(`A stored value of ${mapping.name}.${path} no longer parses. ${problem}`);
}

function compareKeys(
  by: readonly GroupColumn[],
  left: readonly unknown[],
  right: readonly unknown[],
): number {
  for (const [place, { column }] of by.entries()) {
    const [mine, theirs] = [left[place], right[place]];
    if (mine === theirs) continue;
    if (mine === undefined || theirs === undefined) return mine === undefined ? 1 : -1;
    const sign = compareContent(column.valueKind, contentOf(mine), contentOf(theirs));
    if (sign) return sign;
  }
  return 0;
}

function sumOf({ name, column }: GroupColumn, totals: ReadonlyMap<string, Decimal>): unknown {
  if (column.role === 'amount') {
    const sorted = [...totals].sort(([left], [right]) => compareStrings(left, right));
    return Object.fromEntries(sorted.map(([currency, total]) => [currency, total.toFixed()]));
  }
  const total = totals.get('') ?? new Wide(0);
  if (column.valueKind === 'decimal') return total.toFixed();
  const sum = total.toNumber() + 0;
  if (column.valueKind === 'int' ? Number.isSafeInteger(sum) : Number.isFinite(sum)) return sum;
  const shown = column.valueKind === 'int' ? total.toFixed() : total.toSignificantDigits(17).toExponential();
  throw new RangeError(`The sum of ${name} is ${shown}, which a number cannot hold exactly.`);
}
