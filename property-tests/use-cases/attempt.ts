import { SeededScope } from '../../fakes/seeded-scope.ts';
import type { FakeStore } from '../../fakes/store/fake-store.ts';
import type { Interceptor, StoreCall } from '../../fakes/store/intercept.ts';
import type { DomainEvent } from '../../src/domain/aggregate.ts';
import { mappingsOf } from '../../src/persistence/model-set.ts';
import { identify } from '../../src/persistence/store-errors.ts';
import type { AppError } from '../../src/result/error-kinds.ts';
import { failure, isResult, success } from '../../src/result/outcome.ts';
import type { AnyResult } from '../../src/result/result.ts';
import { ContextVariable } from '../../src/runtime/context-variable.ts';
import { copyState } from '../../src/runtime/copy-state.ts';
import { blame } from '../verdict.ts';
import { describeCall } from './describe-call.ts';
import { setStage, type AnyStageSpec } from './stage.ts';
import { waitFor } from './wait-for.ts';

export interface AttemptSpec extends AnyStageSpec {
  readonly useCase: (world: unknown) => unknown;
  readonly state?: (world: unknown) => unknown;
}

/** Which call fails, counted from 0, and with what. */
export interface Fault {
  readonly at: number;
  readonly error: Error | AppError;
}

export interface Call extends Pick<StoreCall, 'operation'> {
  readonly line: string;
  /** The place of the call that began its transaction, or else its own. */
  readonly unit: number;
}

/** One run of a use case. A state holds each aggregate by its name and id, without its version. */
export interface Attempt {
  readonly calls: readonly Call[];
  /** A throw is a failure here. */
  readonly outcome: AnyResult;
  readonly before: object;
  readonly after: object;
  readonly events: readonly DomainEvent[];
}

/** Every attempt makes the same ids, so that their states can be compared. */
export function attempt(spec: AttemptSpec, input: unknown, fault?: Fault): Promise<Attempt> {
  return new SeededScope('attempt').run(async () => {
    const calls: Call[] = [];
    const transaction = new ContextVariable<number>();
    let watched: FakeStore | undefined;
    const around: Interceptor = (call, proceed) => {
      const { operation } = call;
      if (!watched) return proceed();
      if (calls.length === fault?.at) watched.failNext(operation, fault.error);
      const unit = transaction.get() ?? calls.length;
      calls.push({ operation, line: describeCall(call), unit });
      return operation === 'transaction' ? transaction.run(unit, proceed) : proceed();
    };
    const { fake, clock, world } = await setStage(spec, input, around);
    const stateOf = async (): Promise<object> => ({
      ...(await rowsOf(fake)),
      ...(spec.state && { state: copyState(await blame('state', () => spec.state?.(world))) }),
    });

    const before = await stateOf();
    let outcome: AnyResult | undefined;
    watched = fake;
    new Promise((resolve) => resolve(spec.useCase(world))).then(
      (value) => (outcome = isResult(value) ? value : success(value)),
      (thrown: unknown) => (outcome = failure(thrown)),
    );
    await waitFor(
      () => outcome !== undefined,
      clock,
      () => 'The use case',
    );
    watched = undefined;
    return {
      calls,
      outcome: outcome as unknown as AnyResult,
      before,
      after: await stateOf(),
      events: fake.publishedEvents,
    };
  });
}

async function rowsOf(store: FakeStore): Promise<object> {
  const rows: Record<string, unknown> = {};
  for (const mapping of mappingsOf(store.models))
    for (const aggregate of await store.repository(mapping.model).find())
      rows[identify(mapping.name, aggregate.id)] = mapping.take(aggregate, 0);
  return rows;
}
