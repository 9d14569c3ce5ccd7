import * as fc from 'fast-check';
import type { ErrorClass } from '../../src/result/return-value.ts';
import { show } from '../../src/runtime/show.ts';
import { CheckGuard } from '../runner/check-guard.ts';
import { seededRandom } from '../generators/seeded-random.ts';
import { runCheck, type Trace } from '../runner/run-check.ts';
import { Latencies } from '../simulator/real-work.ts';
import { describeDiscardedWrites, reportRaces, withDatabase } from '../simulator/simulated-database.ts';
import {
  assertNamedFunctions,
  assertSimulationSpec,
  checkOptionsOf,
  inputsOf,
  type CheckReport,
  type SimulationOptions,
  type SimulationSpec,
} from '../simulator/spec.ts';
import { CoverageGaps } from '../simulator/coverage-gaps.ts';
import type { ValueSource } from '../runner/to-arbitrary.ts';
import type { Verdict } from '../runner/verdict.ts';
import { BlindSpots } from './blind-spots.ts';
import { Explorer, RaceFound, type Order } from './explorer.ts';
import type { AnyRacesSpec } from './race.ts';
import { parseSchedule } from './schedule.ts';

const guard: CheckGuard = new CheckGuard('checkRaces');

/** Two use cases of 10 effects have 182 schedules with up to 2 pre-emptions. */
const DEFAULT_RUNS = 200;
/** This covers two use cases of 7 statements, and keeps a typical check within a test's default timeout. */
const DEFAULT_RUNS_ON_A_DATABASE = 100;
/** With generated input, half of the budget goes to searching the first inputs, and half to this many runs for each. */
const RUNS_PER_INPUT = 2;
/** After a failure, a smaller input gets the failing schedule and then a search of this size. */
const RUNS_PER_SMALLER_INPUT = 30;
/** Six use cases have 720 serial orders. */
const MOST_USE_CASES_WITHOUT_INVARIANTS = 6;

/** What `checkRaces` checks. */
export interface RacesSpec<
  Source extends ValueSource | undefined,
  World,
  Outcomes,
  Expected extends ErrorClass = never,
> extends SimulationSpec<Source, World> {
  /** Two or more, by name. A use case may return a failure, or throw one of `expectedErrors`. */
  readonly useCases: { readonly [Name in keyof Outcomes]: (world: NoInfer<World>) => Outcomes[Name] };
  /**
   * What must hold once all have ended, by name. `outcomes` has what each use case returned, or the expected error
   * that it threw. Without invariants, each interleaving must end as some serial order of the use cases does.
   */
  readonly invariants?: Readonly<
    Record<
      string,
      (
        world: NoInfer<World>,
        outcomes: NoInfer<{
          readonly [Name in keyof Outcomes]: Awaited<Outcomes[Name]> | Expected['prototype'];
        }>,
      ) => Verdict
    >
  >;
  readonly expectedErrors?: readonly Expected[] | undefined;
  /** Whether a deadlock that the store resolves is a bug. Default: true without `invariants`, false with them. */
  readonly failOnDeadlock?: boolean;
  /**
   * Also lets other use cases run between a call and its reply. This finds races on data in memory, such as a slow read
   * that refills a cache, and doubles the steps of each use case. Default: false.
   */
  readonly delayReplies?: boolean | undefined;
}

/**
 * Runs use cases concurrently, with their store calls, port calls and sleeps in many orders. It rejects with the
 * simplest interleaving that breaks an invariant or, without invariants, that no serial order can explain.
 *
 * @example
 * ```ts
 * import { checkRaces } from 'trellis-kit/property-tests';
 *
 * await checkRaces({
 *   arrange: ({ port }) => {
 *     const post = { likes: 0 };
 *     return { post, addLike: port('addLike', async () => post.likes++) };
 *   },
 *   useCases: { first: ({ addLike }) => addLike(), second: ({ addLike }) => addLike() },
 *   state: ({ post }) => post,
 * });
 * ```
 */
export function checkRaces<
  World,
  Outcomes,
  Source extends ValueSource | undefined = undefined,
  Expected extends ErrorClass = never,
>(spec: RacesSpec<Source, World, Outcomes, Expected>, options?: SimulationOptions): Promise<void>;
// TypeScript checks functions with an annotated world before it infers what an unannotated `arrange` returns, and only
// `never` passes that check. It cannot be the first signature's default, which would reject an `arrange` that comes last.
export function checkRaces<
  World = never,
  Outcomes = unknown,
  Source extends ValueSource | undefined = undefined,
  Expected extends ErrorClass = never,
>(spec: RacesSpec<Source, World, Outcomes, Expected>, options?: SimulationOptions): Promise<void>;
export async function checkRaces(spec: object, options: SimulationOptions = {}): Promise<void> {
  const races = readSpec(spec);
  const { path, replayed } = splitPath(options);
  const checkOptions = checkOptionsOf(guard, races, path === undefined ? options : { ...options, path });
  const hasInput = races.input !== undefined;
  // A global numRuns is chosen for cheap properties, so it may raise the budget but not lower it.
  const budget =
    options.numRuns ??
    Math.max(
      (races.database ? DEFAULT_RUNS_ON_A_DATABASE : DEFAULT_RUNS) * (hasInput ? 2 : 1),
      fc.readConfigureGlobal().numRuns ?? 0,
    );
  const inputs = hasInput ? Math.ceil(budget / (2 * RUNS_PER_INPUT)) : 1;
  const reserved = hasInput ? Math.min(RUNS_PER_INPUT, budget) : 0;

  const gaps = new CoverageGaps(guard.name);
  const settings = { spec: races, latencies: new Latencies(), gaps, mayBeStoreOnly: !!races.invariants };
  const blindSpots = new BlindSpots(races);
  const reports: CheckReport[] = [];
  let pool = budget - inputs * reserved;
  let failing: Order | undefined;

  async function explore(explorer: Explorer, seed: number): Promise<void> {
    if (replayed) return explorer.replay(replayed);
    if (failing) await explorer.replay(failing);
    const enumerated = failing ? RUNS_PER_SMALLER_INPUT : pool;
    const report = await explorer.search(enumerated + reserved, enumerated, seededRandom(seed));
    pool = Math.max(pool - Math.max(report.runs - reserved, 0), 0);
    reports.push(report);
  }

  async function run([input, seed]: [unknown, number], trace: Trace): Promise<void> {
    if (hasInput) trace.note(`Input: ${show(input)}`);
    const explorer = new Explorer({ ...settings, input }, blindSpots);
    try {
      await explore(explorer, seed);
    } catch (thrown) {
      if (!(thrown instanceof RaceFound)) throw thrown;
      const found = replayed ? thrown : await explorer.shrink(thrown);
      failing = found.order;
      throw await explorer.report(found, trace);
    }
  }

  const cases = fc.tuple(inputsOf(races), fc.noShrink(fc.noBias(fc.integer())));
  const { isReplay } = await withDatabase(guard, races, () =>
    runCheck({ name: guard.name, cases, run }, { ...checkOptions, numRuns: inputs }),
  );
  if (isReplay) return;
  const blindSpot = blindSpots.describe();
  if (blindSpot)
    throw new Error(`checkRaces proved too little. ${blindSpot}${describeDiscardedWrites(races)}`);
  const report = {
    runs: reports.reduce((sum, { runs }) => sum + runs, 0),
    isExhaustive: !hasInput && reports.every(({ isExhaustive }) => isExhaustive),
    preemptions: reports[0]?.preemptions ?? -1,
    ...blindSpots.inexactFields.toReport(),
  };
  reportRaces(races, gaps.qualify(report), options);
}

function readSpec(given: object): AnyRacesSpec {
  assertSimulationSpec(guard, given, { others: ['useCases', 'failOnDeadlock', 'delayReplies'] });
  const spec = given as AnyRacesSpec;
  assertNamedFunctions(guard, 'useCases', spec.useCases, 2);
  guard.assert(
    spec.invariants !== undefined || Object.keys(spec.useCases).length <= MOST_USE_CASES_WITHOUT_INVARIANTS,
    `without invariants it compares every serial order, so it takes at most ${MOST_USE_CASES_WITHOUT_INVARIANTS} use cases`,
  );
  for (const flag of ['failOnDeadlock', 'delayReplies'] as const) {
    guard.assert(
      spec[flag] === undefined || typeof spec[flag] === 'boolean',
      `${flag} must be true or false, not ${show(spec[flag])}`,
    );
  }
  return spec;
}

/** A path is the case's path, a slash, and the schedule. */
function splitPath(options: SimulationOptions): { path?: string; replayed?: Order } {
  const given: unknown = (options as SimulationOptions | null)?.path;
  if (typeof given !== 'string' || !given) return {};
  const [path = '', suffix] = given.split('/');
  // Without a schedule, a path identifies no run. It is dropped, so that the whole search covers that run too.
  if (suffix === undefined) return /^[\d:]+$/.test(path) ? { path: '' } : {};
  const replayed = suffix === 'free' ? suffix : parseSchedule(suffix);
  guard.assert(!!replayed, `path must be as a failure prints it, such as '0/1x2,2x3', not ${show(given)}`);
  return { path, replayed };
}
