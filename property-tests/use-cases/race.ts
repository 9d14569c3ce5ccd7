import { nextTurn } from '../../fakes/next-turn.ts';
import type { FakeClock } from '../../fakes/fake-clock.ts';
import type { Interceptor } from '../../fakes/store/intercept.ts';
import { isError } from '../../src/result/base-error.ts';
import { isResult } from '../../src/result/outcome.ts';
import { ContextVariable } from '../../src/runtime/context-variable.ts';
import { show } from '../../src/runtime/show.ts';
import { Violation, type Trace } from '../run-check.ts';
import { describeAnswer, describeCall } from './describe-call.ts';
import { waitFor } from './wait-for.ts';

const MOST_CALLS = 2000;

/** One use case gets to make some store calls in a row. */
export interface Turn {
  /** Counts on from the use case that had the last turn. */
  readonly skip: number;
  readonly calls: number;
}

interface Runner {
  readonly name: string;
  /** Lets each of its calls go, oldest first. */
  readonly held: (() => void)[];
  ending?: { readonly value: unknown } | { readonly thrown: unknown };
}

/** Holds every store call of some use cases, and lets them go one at a time. */
export class Race {
  readonly #trace: Trace;
  readonly #current = new ContextVariable<Runner>();
  #turn: { readonly runner: Runner; readonly lines: string[] } | undefined;
  /** How many turns were taken. More than one means that two use cases called the store. */
  turns = 0;

  constructor(trace: Trace) {
    this.#trace = trace;
  }

  readonly around: Interceptor = async (call, proceed) => {
    const runner = this.#current.get();
    // Under READ COMMITTED, the start of a transaction changes nothing that another could see.
    if (!runner || call.operation === 'transaction') return proceed();
    await new Promise<void>((release) => runner.held.push(release));
    const lines = this.#linesOf(runner);
    const told = describeCall(call);
    const at = lines.push(`${told} waits for a lock`) - 1;
    const turn = this.#turn;
    const tell = (answer: string): void => {
      const line = [told, answer].filter(Boolean).join(' gives ');
      if (this.#turn === turn) lines[at] = line;
      else this.#turn?.lines.push(`then, in ${runner.name}, ${answer ? line : `${line} goes through`}`);
    };
    const answer = await Promise.resolve(proceed()).catch((thrown: unknown) => {
      tell(`a throw of ${show(thrown)}`);
      throw thrown;
    });
    tell(call.operation === 'commit' ? '' : describeAnswer(answer));
    return answer;
  };

  /** Gives what each use case gave. After the last of `turns`, each runs to its end in turn. */
  async run(
    useCases: Readonly<Record<string, () => unknown>>,
    turns: readonly Turn[],
    clock: FakeClock,
  ): Promise<Record<string, unknown>> {
    const runners = Object.entries(useCases).map(([name, run]) => this.#start(name, run));
    const isOver = (): boolean => runners.every(({ ending, held }) => ending && !held.length);
    const stuck = (): string => runners.flatMap(({ name, ending }) => (ending ? [] : name)).join(' and ');
    let [at, calls] = [-1, 0];
    for (let index = 0; ; index++) {
      await waitFor(() => isOver() || runners.some(({ held }) => held.length), clock, stuck);
      if (isOver()) break;
      const turn = turns[index] ?? { skip: 0, calls: Infinity };
      const ready = [...runners.slice(at + 1), ...runners.slice(0, at + 1)].filter(({ held }) => held.length);
      const runner = ready[turn.skip % ready.length] as Runner;
      at = runners.indexOf(runner);
      for (let made = 0; made < turn.calls && runner.held.length; made++) {
        if (++calls > MOST_CALLS)
          throw new Violation(`${stuck()} made ${MOST_CALLS} store calls, and did not end.`);
        runner.held.shift()?.();
        await nextTurn();
      }
    }
    return Object.fromEntries(runners.map((runner) => [runner.name, valueOf(runner)]));
  }

  #start(name: string, run: () => unknown): Runner {
    const runner: Runner = { name, held: [] };
    new Promise((resolve) => resolve(this.#current.run(runner, run))).then(
      (value) => (runner.ending = { value }),
      (thrown: unknown) => (runner.ending = { thrown }),
    );
    return runner;
  }

  /** The calls that a use case makes in a row are one step. */
  #linesOf(runner: Runner): string[] {
    if (this.#turn?.runner !== runner) {
      const lines: string[] = [];
      this.#turn = { runner, lines };
      this.turns++;
      this.#trace.step(() => [`${runner.name}:`, ...lines].join('\n  '));
    }
    return this.#turn.lines;
  }
}

function valueOf({ name, ending }: Runner): unknown {
  if (ending && 'thrown' in ending)
    throw new Violation(`${name} threw ${show(ending.thrown)}.`, { cause: ending.thrown });
  const value = ending?.value;
  // A mediator turns a throw into this, which would otherwise pass for a refusal.
  const error = isResult(value) && value.isFailure ? value.error : undefined;
  if (isError(error) && error.kind === 'unexpected' && error.cause instanceof Error)
    throw new Violation(`${name} failed, as something in it threw ${show(error.cause)}.`, {
      cause: error.cause,
    });
  return value;
}
