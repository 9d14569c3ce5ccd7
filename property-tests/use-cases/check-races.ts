import * as fc from 'fast-check';
import { isResult } from '../../src/result/outcome.ts';
import { isPlainObject } from '../../src/runtime/plain-object.ts';
import { show } from '../../src/runtime/show.ts';
import { CheckGuard } from '../check-guard.ts';
import { indented, runCheck, type CheckOptions, type Trace } from '../run-check.ts';
import { sequenceOf } from '../sequence-of.ts';
import type { ValueSource } from '../to-arbitrary.ts';
import { demandInvariants, describeError, type Verdict } from '../verdict.ts';
import { Race, type Turn } from './race.ts';
import { inputsOf, setStage, type AnyStageSpec, type StageSpec } from './stage.ts';

const guard: CheckGuard = new CheckGuard('checkRaces');

// Few switches find most races, and some runs have many.
const turn = fc.noBias(
  fc.record({
    skip: fc.nat(5),
    calls: fc.oneof(fc.integer({ min: 1, max: 2 }), fc.integer({ min: 1, max: 8 })),
  }),
);
const schedule = sequenceOf<Turn>({ of: turn, most: 3 }, { of: turn, most: 6 });

/** What `checkRaces` checks. */
export interface RacesSpec<Source extends ValueSource | undefined, World, Outcomes> extends StageSpec<
  Source,
  World
> {
  /** Two or more, by name. One may refuse by returning a failure, but must not throw. */
  readonly useCases: { readonly [Name in keyof Outcomes]: (world: NoInfer<World>) => Outcomes[Name] };
  /** What must hold once all have ended, by name. `outcomes` has what each use case gave. */
  readonly invariants: Readonly<
    Record<
      string,
      (
        world: NoInfer<World>,
        outcomes: NoInfer<{ readonly [Name in keyof Outcomes]: Awaited<Outcomes[Name]> }>,
      ) => Verdict
    >
  >;
}

/**
 * Runs use cases concurrently on a FakeStore, with their store calls in many orders. It rejects with the simplest
 * interleaving after which an invariant is broken, and also when a use case never once succeeds.
 */
export async function checkRaces<World, Outcomes, Source extends ValueSource | undefined = undefined>(
  spec: RacesSpec<Source, World, Outcomes>,
  options?: CheckOptions,
): Promise<void> {
  guard.demandMembers('its first argument', spec, {
    needs: ['arrange'],
    others: ['models', 'input', 'useCases', 'invariants'],
  });
  const { useCases, invariants } = spec as unknown as RacesSpec<undefined, unknown, Record<string, unknown>>;
  for (const [part, members, least] of [
    ['useCases', useCases, 2],
    ['invariants', invariants, 1],
  ] as const) {
    guard.demand(
      isPlainObject(members) && Object.keys(members).length >= least,
      `${part} must hold ${least} or more functions, by name`,
    );
    guard.demandMembers(part, members, { needs: Object.keys(members) });
  }
  const stageSpec = spec as unknown as AnyStageSpec;
  const names = Object.keys(useCases);
  const refusals = new Map<string, unknown>(names.map((name) => [name, undefined]));
  let hasInterleaved = false;

  async function run([turns, input]: [Turn[], unknown], trace: Trace): Promise<void> {
    if (stageSpec.input) trace.note(`Input: ${show(input)}`);
    const race = new Race(trace);
    const { world, clock } = await setStage(stageSpec, input, race.around);
    const starts = Object.entries(useCases).map(([name, useCase]) => [name, () => useCase(world)] as const);
    const outcomes = await race.run(Object.fromEntries(starts), turns, clock);
    for (const [name, outcome] of Object.entries(outcomes)) {
      const isRefused = isResult(outcome) && outcome.isFailure;
      trace.note(() => `${name} ${isRefused ? `failed with ${describeError(outcome.error)}` : 'succeeded'}`);
      if (!isRefused) refusals.delete(name);
      else if (refusals.has(name)) refusals.set(name, outcome.error);
    }
    hasInterleaved ||= race.turns > 1;
    await demandInvariants(invariants, world, outcomes);
  }

  const { isReplay } = await runCheck(
    { name: 'checkRaces', cases: fc.tuple(schedule, inputsOf(stageSpec)), run },
    options,
  );
  if (isReplay) return;
  if (refusals.size) {
    const lines = [...refusals].map(([name, error]) => `${name} failed, last with ${describeError(error)}`);
    throw new Error(`checkRaces proved too little. Some use cases never succeeded:${indented(lines)}`);
  }
  if (!hasInterleaved)
    throw new Error(
      'checkRaces proved too little. Fewer than two use cases called the store that arrange was given.',
    );
}
