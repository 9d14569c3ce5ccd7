import { isBeginStatement } from '../../fakes/effects.ts';
import type { AnyResult } from '../../src/result/result.ts';
import { show } from '../../src/runtime/show.ts';
import { CheckGuard } from '../runner/check-guard.ts';
import { runCheck, Violation, type Trace } from '../runner/run-check.ts';
import type { LoggedEffect } from '../simulator/effect-log.ts';
import { nextLoopTurn } from '../simulator/event-loop.ts';
import { FAULT_KINDS, faultTypesAt, type Fault, type FaultKind } from '../simulator/fault.ts';
import { LeakDetector } from '../simulator/leaked-state.ts';
import { Latencies } from '../simulator/real-work.ts';
import { behavesDifferently, describeCompletion } from '../simulator/run.ts';
import { describeDiscardedWrites, withDatabase } from '../simulator/simulated-database.ts';
import {
  assertSimulationSpec,
  checkOptionsOf,
  describeUnchanged,
  inputsOf,
  type SimulationOptions,
  type SimulationSpec,
} from '../simulator/spec.ts';
import { InexactFields } from '../simulator/state/inexact-fields.ts';
import { describeChanges } from '../simulator/state/state.ts';
import { describeFailingSubscriber, SuccessTally } from '../simulator/success-tally.ts';
import { traceEffects } from '../simulator/trace.ts';
import { CoverageGaps } from '../simulator/coverage-gaps.ts';
import { StuckError } from '../runner/stuck-calls.ts';
import type { ValueSource } from '../runner/to-arbitrary.ts';
import type { Verdict } from '../runner/verdict.ts';
import { AllOrNothing, isUnchanged } from './all-or-nothing.ts';
import { runAttempt, USE_CASE, type AnyFaultsSpec, type Attempt, type AttemptSettings } from './attempt.ts';

const guard: CheckGuard = new CheckGuard('checkFaults');

/** No code can be all or nothing across a lost reply or a crash without a recovery, so those need invariants. */
const KINDS_WITHOUT_INVARIANTS: readonly FaultKind[] = ['error', 'conflict'];

/** What `checkFaults` checks. */
export interface FaultsSpec<Source extends ValueSource | undefined, World> extends SimulationSpec<
  Source,
  World
> {
  /** It fails by returning a failure or by throwing. */
  readonly useCase: (world: NoInfer<World>) => unknown;
  /** Runs after each fault: a client's retry, a sweep or an outbox relay. `outcome` is a failure after a throw or a crash. */
  readonly recover?: (world: NoInfer<World>, outcome: AnyResult) => unknown;
  /** What must hold after each fault and its recovery, by name. They replace the all-or-nothing rule. */
  readonly invariants?: Readonly<Record<string, (world: NoInfer<World>, outcome: AnyResult) => Verdict>>;
  /** The kinds to inject. Default: all four with `invariants`, and `error` and `conflict` without. */
  readonly faults?: readonly FaultKind[];
  /** True if it undoes a committed step on purpose. Events may then remain although the state is back as it was. */
  readonly compensates?: boolean;
}

/**
 * Runs a use case once for each fault that can happen at each of its store and port calls. It rejects if an invariant
 * is then broken or, without invariants, if the use case made only some of its changes.
 *
 * @example
 * ```ts
 * import { checkFaults } from 'trellis-kit/property-tests';
 *
 * await checkFaults({
 *   arrange: ({ port }) => {
 *     const charges = new Set<string>();
 *     return { charges, charge: port('charge', async (key: string) => charges.add(key)) };
 *   },
 *   useCase: ({ charge }) => charge('request-1'),
 *   recover: ({ charge }) => charge('request-1'),
 *   invariants: { 'charged once': ({ charges }) => charges.size === 1 },
 * });
 * ```
 */
export function checkFaults<World, Source extends ValueSource | undefined = undefined>(
  spec: FaultsSpec<Source, World>,
  options?: SimulationOptions,
): Promise<void>;
// For an unannotated `arrange` beside functions with an annotated world. See `checkRaces`.
export function checkFaults<World = never, Source extends ValueSource | undefined = undefined>(
  spec: FaultsSpec<Source, World>,
  options?: SimulationOptions,
): Promise<void>;
export async function checkFaults(spec: object, options: SimulationOptions = {}): Promise<void> {
  const { faults, kinds } = readSpec(spec);
  const checkOptions = checkOptionsOf(guard, faults, options);
  const hasInput = faults.input !== undefined;
  const latencies = new Latencies();
  const gaps = new CoverageGaps(guard.name);
  const mayBeStoreOnly = !faults.invariants && !faults.recover && !faults.faults;
  let blindSpot: string | undefined = 'The use case was never run.';
  let runs = 0;
  const inexactFields = new InexactFields();
  const subscribers = new SuccessTally();

  async function run(input: unknown, trace: Trace): Promise<void> {
    if (hasInput) trace.note(`Input: ${show(input)}`);
    const settings: AttemptSettings = { spec: faults, input, latencies, gaps, mayBeStoreOnly };
    const first = await runAttempt(settings);
    // An app may request a token or a key set only once, which would shift every later effect.
    const mayBeCold = !runs && !first.problem && first.effects.some(({ effect }) => effect.isRequest);
    const complete = mayBeCold ? await runAttempt(settings) : first;
    if (complete.problem) throw await report(complete, complete.problem, settings, trace);
    for (const delivery of complete.deliveries ?? []) subscribers.record(delivery);
    const calls = complete.effects.filter(({ isSleep }) => !isSleep);
    const planned = calls.flatMap(({ effect }, at) =>
      faultTypesAt(effect, kinds).map((type): Fault => ({ at, type })),
    );
    const reason = findBlindSpot(complete, calls, planned, faults);
    blindSpot &&= reason;
    if (reason) return;

    const allOrNothing = complete.change && new AllOrNothing(settings, complete.change, inexactFields);
    const leaks = new LeakDetector(first.effects);
    for (const fault of planned) {
      // Runs need no timers, so this is what lets a test's timeout fire.
      await nextLoopTurn();
      runs++;
      const faulted = { ...settings, fault };
      const attempt = await runAttempt(faulted);
      if (!latencies.hasRealWork) assertFaultHit(attempt, calls[fault.at] as LoggedEffect);
      const problem =
        attempt.problem ??
        (await allOrNothing?.findViolation(attempt, faulted)) ??
        findHeldConnection(attempt, complete);
      if (problem) throw await report(attempt, problem, faulted, trace);
      leaks.record(attempt.effects);
    }
    await leaks.assertNoLeak(faults, async () => (await runAttempt(settings)).effects);
  }

  // With no input, every case would be the same.
  const { isReplay } = await withDatabase(guard, faults, () =>
    runCheck(
      { name: guard.name, cases: inputsOf(faults), run },
      hasInput ? checkOptions : { ...checkOptions, numRuns: 1 },
    ),
  );
  if (isReplay) return;
  blindSpot ??= describeFailingSubscriber(subscribers, faults.expectedErrors);
  if (blindSpot)
    throw new Error(`checkFaults proved too little. ${blindSpot}${describeDiscardedWrites(faults)}`);
  options.onReport?.(
    gaps.qualify({ runs, isExhaustive: !hasInput, preemptions: 0, ...inexactFields.toReport() }),
  );
}

function readSpec(given: object): { faults: AnyFaultsSpec; kinds: readonly FaultKind[] } {
  assertSimulationSpec(guard, given, {
    needs: ['useCase'],
    functions: ['recover'],
    others: ['faults', 'compensates'],
  });
  const spec = given as AnyFaultsSpec;
  const kinds = spec.faults ?? (spec.invariants ? FAULT_KINDS : KINDS_WITHOUT_INVARIANTS);
  const list: unknown = kinds;
  guard.assert(
    Array.isArray(list) && list.length > 0 && kinds.every((kind) => FAULT_KINDS.includes(kind)),
    `faults must list one or more of ${FAULT_KINDS.join(', ')}, not ${show(kinds)}`,
  );
  return { faults: spec, kinds };
}

function findBlindSpot(
  { completion, change }: Attempt,
  calls: readonly LoggedEffect[],
  planned: readonly Fault[],
  spec: AnyFaultsSpec,
): string | undefined {
  if (completion && completion.kind !== 'success')
    return `With no fault, the use case ${describeCompletion(completion)}`;
  if (!calls.length && spec.database)
    return 'The use case sent no statement to the database, and called no port.';
  if (!calls.length) return 'The use case never called the store that arrange was given, or a port.';
  if (!planned.length)
    return 'None of the kinds in `faults` can happen at its calls. Only a store or PostgreSQL reports a conflict.';
  if (!change || !isUnchanged(change)) return undefined;
  return describeUnchanged(spec, 'With no fault, the use case changed nothing.');
}

function findHeldConnection(faulted: Attempt, complete: Attempt): Violation | undefined {
  if ((faulted.heldConnections ?? 0) <= (complete.heldConnections ?? 0)) return undefined;
  // Libraries commonly send `begin` before their own `try`, which the app cannot fix.
  if (faulted.effects.some(({ fault, effect }) => fault && isBeginStatement(effect))) return undefined;
  return new Violation(
    'After a fault, the use case did not release its connection, so the pool would run out. Release the client, or end the transaction, in a `finally` block.',
  );
}

function assertFaultHit({ effects }: Attempt, planned: LoggedEffect): void {
  const hit = effects.find(({ fault }) => fault)?.effect.name ?? 'nothing';
  if (hit === planned.effect.name) return;
  throw behavesDifferently(
    `At the same point, it called ${planned.effect.name} in one run and ${hit} in another.`,
  );
}

/** Writes the attempt to the trace, and returns the error to throw. */
async function report(
  found: Attempt,
  problem: Error,
  settings: AttemptSettings,
  trace: Trace,
): Promise<Error> {
  // Only a detailed run records arguments as they were at each call. One that gets stuck takes too long to repeat.
  const again = problem instanceof StuckError ? found : await runAttempt({ ...settings, isDetailed: true });
  const { effects, completion, recovery, change } = !found.problem === !again.problem ? again : found;
  traceEffects(effects, trace);
  if (completion) trace.note(`${USE_CASE} ${describeCompletion(completion)}`);
  if (recovery) trace.note(`recover ${describeCompletion(recovery)}`);
  const changes = change && found.problem ? describeChanges(change.before, change.after) : [];
  if (changes.length) trace.note(['At the end:', ...changes].join('\n  '));
  return problem;
}
