import { isPlainObject } from '../src/runtime/plain-object.ts';
import { show } from '../src/runtime/show.ts';
import { isAsymmetric } from './asymmetric.ts';
import type { Comparer } from './comparer.ts';
import type { Verdict } from './define-matcher.ts';
import { showExpected } from './failure-text.ts';
import { Misuse } from './misuse.ts';
import { typoDoubt } from './near-miss.ts';
import { demandFields, fieldOf, fieldsDoubt, fieldsToDiff, hasFields, type Fields } from './partial.ts';

/** How one of the event matchers speaks. */
export interface EventWords {
  readonly matcher: string;
  readonly verb: string;
  /** Where else to look when there is no event at all. */
  readonly whenEmpty?: string | undefined;
}

/** Judges events against nothing (any event), one pattern (some event) or a list (all the events, in order). */
export function judgeEvents(
  events: readonly unknown[],
  args: readonly unknown[],
  comparer: Comparer,
  { matcher, verb, whenEmpty }: EventWords,
): Verdict {
  const [expected] = args;
  const explain =
    (what: () => string): Verdict['explain'] =>
    () => ({
      claim: `to have ${verb} ${what()}`,
      received: events.length ? events.map((event) => show(event)) : 'no events',
      note: events.length ? undefined : whenEmpty,
    });
  if (args.length === 0) return { pass: events.length > 0, explain: explain(() => 'an event') };

  if (!Array.isArray(expected)) {
    const pattern = readPattern(expected);
    const closest = events.find((event) => comparer.matches(fieldOf(event, 'type'), pattern.type));
    return {
      pass: events.some((event) => fits(event, pattern, comparer)),
      explain: explain(() => showExpected(expected)),
      doubt: () => doubtOf(events, pattern, comparer),
      diff: closest ? { actual: sideOf(closest, pattern, comparer), expected: pattern } : undefined,
    };
  }

  if (expected.length === 0)
    throw new Misuse(`got an empty list. For no events at all, use not.${matcher}().`);
  const patterns = Array.from(expected, readPattern);
  const pass =
    events.length === patterns.length && patterns.every((each, at) => fits(events[at], each, comparer));
  const isAnyThere = patterns.some((pattern) => events.some((event) => fits(event, pattern, comparer)));
  return {
    pass,
    explain: explain(() => `exactly ${showExpected(expected)}`),
    doubt: () => patterns.map((pattern) => doubtOf(events, pattern, comparer)).find(Boolean),
    overlap: isAnyThere ? `${matcher}(event)` : undefined,
    diff: {
      actual: events.map((event, at) => sideOf(event, patterns[at] ?? { type: null }, comparer)),
      expected: patterns,
    },
  };
}

function readPattern(expected: unknown): Fields {
  if ((typeof expected === 'string' && expected) || expected instanceof RegExp) return { type: expected };
  if (isAsymmetric(expected)) return expected as unknown as Fields;
  if (!isPlainObject(expected)) {
    throw new Misuse(`takes an event's type, some of its fields, or a list of those, not ${show(expected)}.`);
  }
  demandFields(expected);
  return expected;
}

function fits(event: unknown, pattern: Fields, comparer: Comparer): boolean {
  return isAsymmetric(pattern) ? comparer.equals(event, pattern) : hasFields(event, pattern, comparer);
}

function sideOf(event: unknown, pattern: Fields, comparer: Comparer): unknown {
  return isAsymmetric(pattern) ? event : fieldsToDiff(event, pattern, comparer);
}

function doubtOf(events: readonly unknown[], pattern: Fields, comparer: Comparer): string | undefined {
  if (isAsymmetric(pattern)) {
    return events.some((event) => comparer.equals(fieldOf(event, 'type'), pattern))
      ? 'An asymmetric matcher is compared with the whole event. For the type, write { type: matcher }.'
      : undefined;
  }
  const types = events.map((event) => fieldOf(event, 'type'));
  // Other types of event have other fields, so only those that the pattern is about can vouch for a key.
  const alike = events.filter(
    (_, at) => pattern.type === undefined || comparer.matches(types[at], pattern.type),
  );
  const keys = new Set(alike.flatMap((event) => Object.keys(event as object)));
  const doubts = alike.map((event) =>
    fieldsDoubt(
      event,
      pattern,
      comparer,
      (key) => keys.has(key),
      () => undefined,
    ),
  );
  return typoDoubt(pattern.type, types, 'give the type as a RegExp') ?? doubts.find(Boolean);
}
