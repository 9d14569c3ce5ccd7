import type { StoreOperation } from '../../fakes/store/intercept.ts';
import { Errors } from '../../src/result/errors.ts';
import { sameContent } from '../../src/runtime/same-content.ts';
import { show } from '../../src/runtime/show.ts';
import { CheckGuard } from '../check-guard.ts';
import { differences, firstFew } from '../differences.ts';
import { indented, runCheck, Violation, type CheckOptions, type Trace } from '../run-check.ts';
import type { ValueSource } from '../to-arbitrary.ts';
import { describeError } from '../verdict.ts';
import { attempt, type Attempt, type AttemptSpec, type Fault } from './attempt.ts';
import { inputsOf, type StageSpec } from './stage.ts';

const guard: CheckGuard = new CheckGuard('checkFaults');

const WRITES: readonly StoreOperation[] = ['save', 'delete'];

/** What `checkFaults` checks. */
export interface FaultsSpec<Source extends ValueSource | undefined, World> extends StageSpec<Source, World> {
  /** It fails by returning a failure or by throwing. */
  readonly useCase: (world: NoInfer<World>) => unknown;
  /** Reads what else the use case changes, such as the charges of a fake gateway. That too must be all or nothing. */
  readonly state?: (world: NoInfer<World>) => unknown;
  /** True if it undoes a step that was committed. Where the state is back as it was, events may then have been published. */
  readonly compensates?: boolean;
}

/**
 * Runs a use case once for each store call that it makes, and fails that call. It rejects unless the state and the
 * published events are then all that they would have been, or as they were before.
 */
export async function checkFaults<World, Source extends ValueSource | undefined = undefined>(
  given: FaultsSpec<Source, World>,
  options?: CheckOptions,
): Promise<void> {
  guard.demandMembers('its first argument', given, {
    needs: ['arrange', 'useCase'],
    functions: ['state'],
    others: ['models', 'input', 'compensates'],
  });
  const spec = given as unknown as AttemptSpec;
  let gap: string | undefined = 'The use case was never run.';

  async function run(input: unknown, trace: Trace): Promise<void> {
    if (spec.input) trace.note(`Input: ${show(input)}`);
    const whole = await attempt(spec, input);
    gap &&= gapOf(whole);
    if (gapOf(whole)) return;
    if (!isSame(whole, await attempt(spec, input)))
      throw new Violation(
        'Two runs with no fault end differently. Take the time from the clock, and ids from generate().',
      );
    for (const [at, { operation }] of whole.calls.entries()) {
      for (const error of [
        new Error('The connection was lost.'),
        ...(WRITES.includes(operation) ? [Errors.conflict('Another writer came first.')] : []),
      ]) {
        const faulted = await attempt(spec, input, { at, error });
        const problem = problemOf(faulted, whole, given.compensates === true);
        if (!problem) continue;
        tell(faulted, { at, error }, trace);
        throw new Violation(problem);
      }
    }
  }

  // With no input, every run would be the same.
  const { isReplay } = await runCheck(
    { name: 'checkFaults', cases: inputsOf(spec), run },
    spec.input ? options : { ...options, numRuns: 1 },
  );
  if (gap && !isReplay) throw new Error(`checkFaults proved too little. ${gap}`);
}

function gapOf({ outcome, calls, before, after }: Attempt): string | undefined {
  if (outcome.isFailure) return `With no fault, the use case failed with ${describeError(outcome.error)}`;
  if (!calls.length) return 'The use case never called the store that arrange was given.';
  return sameContent(before, after) ? 'With no fault, the use case changed nothing.' : undefined;
}

function isSame(left: Attempt, right: Attempt): boolean {
  return sameContent([left.after, left.events], [right.after, right.events]);
}

function problemOf(faulted: Attempt, whole: Attempt, compensates: boolean): string | undefined {
  const { outcome, before, after, events } = faulted;
  if (isSame(faulted, whole)) return undefined;
  const isUnchanged = sameContent(before, after);
  if (isUnchanged && (compensates || !events.length))
    return outcome.isSuccess ? 'The use case gave a success, but changed nothing.' : undefined;
  const published = `published ${show(events.map(({ type }) => type))}, where all would be ${show(whole.events.map(({ type }) => type))}`;
  if (isUnchanged)
    return `The state is as it was, but it ${published}. If it undoes a commit on purpose, add compensates: true.`;
  const told = (value: unknown): string => (value === undefined ? 'absent' : show(value));
  const done = differences(before, after).map(
    ({ path, left, right }) => `${path} was ${told(left)} and is ${told(right)}`,
  );
  const missed = differences(after, whole.after).map(
    ({ path, left, right }) => `${path} is ${told(left)}, where all would be ${told(right)}`,
  );
  return `A fault left neither all nor nothing:${indented([...firstFew(done), ...firstFew(missed), ...(sameContent(events, whole.events) ? [] : [`it ${published}`])])}`;
}

/** A step is what happens as one: a transaction, or a write outside any. A read is told only if it is the call that failed. */
function tell({ calls, outcome }: Attempt, { at, error }: Fault, trace: Trace): void {
  const fault = error instanceof Error ? `throws ${show(error)}` : `gives ${describeError(error)}`;
  const units = new Map<number, string[]>();
  for (const [index, { operation, line, unit }] of calls.entries()) {
    if (index !== at && ![...WRITES, 'transaction', 'commit'].includes(operation)) continue;
    units.set(unit, [...(units.get(unit) ?? []), index === at ? `${line} ${fault}` : line]);
  }
  for (const lines of units.values()) trace.step(lines.join('\n  '));
  trace.note(
    `The use case ${outcome.isSuccess ? 'succeeded' : `failed with ${describeError(outcome.error)}`}`,
  );
}
