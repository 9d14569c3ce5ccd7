import type { DomainEvent } from '../../src/domain/aggregate.ts';
import { fromThrown } from '../../src/result/errors.ts';
import { failure, success } from '../../src/result/result-classes.ts';
import type { AnyResult } from '../../src/result/result.ts';
import { interpretReturn, type Completion } from '../../src/result/return-value.ts';
import { show } from '../../src/runtime/show.ts';
import { Violation } from '../runner/run-check.ts';
import type { LoggedEffect } from '../simulator/effect-log.ts';
import type { Fault, FaultKind } from '../simulator/fault.ts';
import {
  assertNoCrash,
  assertNoOpenTransaction,
  interpretEnding,
  Run,
  type CallResult,
  type RunSettings,
} from '../simulator/run.ts';
import type { AnySimulationSpec } from '../simulator/spec.ts';
import type { StateChange } from '../simulator/state/state-comparer.ts';
import type { Task } from '../simulator/task.ts';
import { StuckError } from '../runner/stuck-calls.ts';
import type { Verdict } from '../runner/verdict.ts';

export const USE_CASE = 'The use case';

export interface AnyFaultsSpec extends AnySimulationSpec {
  readonly useCase: (world: unknown) => unknown;
  readonly recover?: (world: unknown, outcome: AnyResult) => unknown;
  readonly invariants?: Readonly<Record<string, (world: unknown, outcome: AnyResult) => Verdict>>;
  readonly faults?: readonly FaultKind[];
  readonly compensates?: boolean;
}

export interface AttemptSettings extends RunSettings {
  readonly spec: AnyFaultsSpec;
  readonly fault?: Fault;
}

/** One run of the use case, with or without a fault, and of `recover` after a fault. */
export interface Attempt {
  readonly effects: readonly LoggedEffect[];
  /** Absent if it did not end. */
  completion?: Completion;
  recovery?: Completion;
  /** How each call of a subscriber ended, in a run with no fault. */
  deliveries?: readonly CallResult[];
  /** How many connections the use case had not returned to their pool at its end. */
  heldConnections?: number;
  /** Read only if it is needed: for the all-or-nothing rule, or to show a failure. */
  change?: StateChange & { readonly events: readonly DomainEvent[] };
  problem?: Violation | StuckError;
}

/** Runs the use case once, and checks everything that one run can show by itself. */
export function runAttempt(settings: AttemptSettings): Promise<Attempt> {
  const { spec, fault, isDetailed } = settings;
  const { useCase, recover, invariants, expectedErrors } = spec;
  return Run.with(settings, async (run) => {
    const { simulation, world } = run;
    const attempt: Attempt = { effects: simulation.log.entries };
    const events = run.store.recordEvents();
    try {
      const before = !invariants || isDetailed ? await run.readState() : undefined;
      const start = simulation.clock.elapsed;
      const task = await simulation.runAlone({ name: USE_CASE, fault }, () => useCase(world));
      if (task.crash) await run.crashConnections();
      attempt.heldConnections = run.heldConnections;
      const leftOpen = await run.releaseDatabase();
      const completion = (attempt.completion = completionOf(task, spec));
      const outcome = completion.kind === 'success' ? success(completion.value) : failure(completion.error);
      // After a fault, the use case and its subscribers may fail in any way. Only the state that they leave counts.
      if (!fault) {
        assertNoCrash(completion, 'With no fault, the use case');
        assertNoOpenTransaction(leftOpen && 'With no fault, the use case');
        attempt.deliveries = run.takeDeliveries();
      } else if (recover) {
        run.store.deliveries.length = 0;
        const { ending } = await simulation.runAlone({ name: 'recover' }, () => recover(world, outcome));
        attempt.recovery = interpretEnding(ending, 'recover', expectedErrors);
        assertNoCrash(attempt.recovery, 'recover');
        assertNoOpenTransaction(await run.releaseDatabase());
        run.takeDeliveries();
      }
      const period = run.period(start);
      if (before) attempt.change = { before, after: await run.readState(), events, period };
      if (invariants) await run.assertInvariants(invariants, outcome);
    } catch (thrown) {
      if (!(thrown instanceof Violation || thrown instanceof StuckError)) throw thrown;
      attempt.problem = thrown;
    }
    return attempt;
  });
}

function completionOf({ ending, crash }: Task, { expectedErrors }: AnyFaultsSpec): Completion {
  if (crash) return { kind: 'crash', error: crash, description: 'crashed' };
  const completion = interpretEnding(ending, USE_CASE, expectedErrors);
  if (completion.kind !== 'crash' || expectedErrors || !ending || !('thrown' in ending)) return completion;
  // Without expectedErrors, throwing is an accepted way for this use case to fail, unless the error is a plain bug.
  const { thrown } = ending;
  const isBug = interpretReturn(failure(fromThrown(thrown)), USE_CASE).kind === 'crash';
  return isBug
    ? { kind: 'crash', error: thrown, description: `threw ${show(thrown)}` }
    : { kind: 'rejection', error: thrown };
}
