import type { ManagedDatabase } from '../../fakes/database/managed-database.ts';
import { FakeLogger } from '../../fakes/fake-logger.ts';
import { currentScope, type SeededScope } from '../../fakes/seeded-scope.ts';
import { testStore } from '../../fakes/store/test-store.ts';
import { toResult } from '../../src/result/foreign-result.ts';
import {
  interpretReturn,
  interpretThrow,
  ReturnValueError,
  whyNotPlainValue,
  type Completion,
  type ErrorClass,
} from '../../src/result/return-value.ts';
import { copyState, UncopyableError } from '../../src/runtime/copy-state.ts';
import { freshInput } from '../fixtures/builders.ts';
import { Violation } from '../runner/run-check.ts';
import {
  callUserCode,
  assertInvariants,
  describeError,
  isCheckSignal,
  suggestExpectedErrors,
  type Verdict,
} from '../runner/verdict.ts';
import { explainArrange } from './arrange-failure.ts';
import { realNow } from './event-loop.ts';
import { createPort } from './port.ts';
import type { Latencies } from './real-work.ts';
import { databaseOf } from './simulated-database.ts';
import { SimulatedStore } from './simulated-store.ts';
import { Simulation } from './simulation.ts';
import type { AnySimulationSpec } from './spec.ts';
import type { State } from './state/state.ts';
import type { Period } from './state/time-tolerance.ts';
import type { Ending } from './task.ts';
import { UnseenStatements } from './unseen-statements.ts';
import type { CoverageGaps } from './coverage-gaps.ts';

export interface RunSettings {
  readonly spec: AnySimulationSpec;
  readonly input: unknown;
  /** Shared by all the runs of a check. */
  readonly latencies: Latencies;
  readonly gaps: CoverageGaps;
  /** True if the check simulates only the fake store, unless it has a database or a port. See `Simulation.isStoreOnly`. */
  readonly mayBeStoreOnly?: boolean;
  /** True to describe each effect when it happens, for a run that will be shown. */
  readonly isDetailed?: boolean;
  /** Runs generate the same ids unless they differ in this. Those from `arrange` are always the same. */
  readonly idVariant?: string;
}

/** How one call of a use case or a subscriber ended. */
export interface CallResult {
  /** The same for the same function in every run. */
  readonly key: string;
  readonly name: string;
  readonly completion: Completion;
}

/** A world that `arrange` has built on a new simulation. */
export class Run {
  readonly simulation: Simulation;
  readonly store: SimulatedStore;
  world: unknown;
  readonly #spec: AnySimulationSpec;
  readonly #database: ManagedDatabase | undefined;
  readonly #unseen: UnseenStatements | undefined;
  readonly #logger = new FakeLogger();
  readonly #startedAt = realNow();

  /** Arranges a run, passes it to `use`, and then stops whatever is left of it. */
  static async with<T>(settings: RunSettings, use: (run: Run) => Promise<T>): Promise<T> {
    const run = new Run(settings);
    const scope = currentScope().fork();
    const start = (): Promise<T> => scope.run(() => run.#start(settings, scope, use));
    if (!run.#database) return start();
    await run.#database.reset(true);
    return run.#database.simulate(run.simulation.currentHandler, () => run.store.watchingOtherStores(start));
  }

  private constructor({ spec, latencies, gaps, mayBeStoreOnly = false, isDetailed = false }: RunSettings) {
    this.#spec = spec;
    const database = (this.#database = databaseOf(spec));
    this.#unseen = database && new UnseenStatements(database);
    const isConnecting = (): boolean => !!database?.backend.isConnecting();
    this.simulation = new Simulation({ latencies, gaps, isDetailed, isConnecting });
    this.simulation.isStoreOnly = mayBeStoreOnly && !!spec.models && !database;
    this.store = new SimulatedStore(spec.models ?? [], this.#logger, this.simulation.currentHandler);
  }

  async #start<T>(
    { input, idVariant }: RunSettings,
    scope: SeededScope,
    use: (run: Run) => Promise<T>,
  ): Promise<T> {
    const { clock, currentHandler } = this.simulation;
    const store = testStore(this.store.store, { clock });
    const port = <Target extends object>(name: string, target: Target): Target => {
      this.simulation.isStoreOnly = false;
      return createPort(name, target, currentHandler);
    };
    try {
      const arranging = this.call('arrange', () =>
        this.#spec.arrange({ store, clock, logger: this.#logger, port, input: freshInput(input) }),
      );
      this.world = await explainArrange(this.#spec, arranging);
      store.clearEvents();
      return await (idVariant ? scope.fork(idVariant).run(() => use(this)) : use(this));
    } finally {
      this.simulation.stop();
      // A late call, from this run or an earlier one, may be why this run failed, so it is reported first.
      this.simulation.gaps.assertNoLateCall();
    }
  }

  /** Rolls back what the use cases have left open in the database, and returns the name of one that did. */
  async releaseDatabase(): Promise<string | undefined> {
    if (this.#unseen) await this.#unseen.assertNoOtherConnection();
    const handler = this.#database?.openTransaction;
    if (handler) await this.#database?.releaseUseCases();
    return handler && (this.simulation.useCases.find((task) => task === handler)?.name ?? 'A use case');
  }

  /** How many connections the use cases have not returned to their pool. */
  get heldConnections(): number {
    return this.#database?.backend.countHeldConnections() ?? 0;
  }

  /** Does what the end of a process does to its connections. */
  async crashConnections(): Promise<void> {
    await this.#database?.releaseUseCases();
  }

  /** Calls one of the test's own functions, whose effects are not simulated. */
  call<T>(name: string, action: () => T): Promise<Awaited<T>> {
    return callUserCode(name, () => this.#runSetup(name, action));
  }

  #runSetup<T>(name: string, action: () => T): Promise<Awaited<T>> {
    const running = this.simulation.runSetup(name, action);
    return this.#unseen ? running.finally(() => this.#unseen?.noteSetupEnded()) : running;
  }

  /** The run so far. `clockStart` is the fake clock's elapsed time when the use cases started. */
  period(clockStart: number): Period {
    return { start: this.#startedAt, end: realNow(), simulated: this.simulation.clock.elapsed - clockStart };
  }

  async readState(): Promise<State> {
    const { state } = this.#spec;
    const stored = this.store.tables();
    const sqlTables =
      (await this.#database?.backend.readTables())?.map((table) => ({ ...table, isSql: true })) ?? [];
    this.#unseen?.assertChangesWereSeen(sqlTables);
    const tables = [...stored, ...sqlTables];
    if (!state) return { tables };
    const value = await this.call('state', () => state(this.world));
    try {
      return { tables, state: copyState(value) };
    } catch (thrown) {
      if (!(thrown instanceof UncopyableError)) throw thrown;
      throw new Violation(`${thrown.message} Let \`state\` return plain data.`, { cause: thrown });
    }
  }

  assertInvariants<Rest extends unknown[]>(
    invariants: Readonly<Record<string, (world: unknown, ...rest: Rest) => Verdict>>,
    ...rest: Rest
  ): Promise<void> {
    return this.#runSetup('An invariant', () => assertInvariants(invariants, this.world, ...rest));
  }

  /** How each call of a subscriber ended since this was last asked. It throws a Violation for one that crashed. */
  takeDeliveries(): CallResult[] {
    return this.store.deliveries.splice(0).map(({ subscription, event, ending }) => {
      const name = `A subscriber of ${event.type ?? event.constructor.name}`;
      // What a subscriber returns is often accidental, such as the reply of a mail service, so only Results count.
      const isMeant =
        'thrown' in ending || !!toResult(ending.returned) || !!whyNotPlainValue(ending.returned);
      const completion = isMeant
        ? interpretEnding(ending, name, this.#spec.expectedErrors)
        : ({ kind: 'success', value: undefined } as const);
      assertNoCrash(completion, name);
      return { key: `${name} ${subscription}`, name, completion };
    });
  }
}

export function interpretEnding(
  ending: Ending | undefined,
  name: string,
  expectedErrors: readonly ErrorClass[] | undefined,
): Completion {
  if (!ending || 'returned' in ending) {
    const completion = interpretReturn(ending?.returned, name, expectedErrors);
    return (completion.kind === 'success' && ending?.responses?.hiddenFailure(ending.returned)) || completion;
  }
  if (isCheckSignal(ending.thrown)) throw ending.thrown;
  return interpretThrow(ending.thrown, expectedErrors);
}

export function assertNoCrash(completion: Completion, name: string): void {
  if (completion.kind !== 'crash') return;
  const { description, error } = completion;
  throw new Violation(`${name} ${description}.${suggestExpectedErrors(error)}`, { cause: error });
}

/** `culprit` is what `releaseDatabase` returned. */
export function assertNoOpenTransaction(culprit: string | undefined): void {
  if (culprit) throw new Violation(`${culprit} ended with a transaction open. Commit it or roll it back.`);
}

/** Completes a sentence that starts with the name of a use case. */
export function describeCompletion(completion: Completion): string {
  if (completion.kind === 'crash') return completion.description;
  return completion.kind === 'success' ? 'succeeded' : `failed with ${describeError(completion.error)}`;
}

/** The error for code that does not repeat itself, which no search can cover. */
export function behavesDifferently(evidence: string): Error {
  return new ReturnValueError(
    `a use case behaves differently on replay. ${evidence} Create all state inside arrange, and do not let Math.random or the real time decide which calls are made.`,
  );
}
