import { setTracking, type Aggregate } from '../../src/domain/aggregate.ts';
import { present } from '../../src/domain/field-values.ts';
import type { ModelMapping, Stored } from '../../src/persistence/mapping.ts';
import type { State } from '../../src/persistence/state-codec.ts';
import type { Store } from '../../src/persistence/store.ts';
import { Errors } from '../../src/result/errors.ts';
import { failure, isResult, success } from '../../src/result/outcome.ts';
import { isMaybe } from '../../src/result/presence.ts';
import type { AnyResult } from '../../src/result/result.ts';
import { show } from '../../src/runtime/show.ts';
import { chooseFindOptions, chooseSpecification } from './choose-query.ts';
import { Dice, type Tagged } from './dice.ts';
import { editAggregate, tryRestore } from './edit-aggregate.ts';
import { Journal, type Entry } from './journal.ts';
import type { Ending, Step, Using, Writing } from './steps.ts';
import { varyState, type Offered, type Past } from './vary-state.ts';

const ENDING_LINES: Record<Ending, string> = {
  commit: '}) commits',
  fail: '}) returns a failure',
  throw: '}) throws',
};

/** An aggregate that the run holds, as a program would. Two copies of one are how a save gets stale. */
interface Held extends Tagged {
  readonly name: string;
  aggregate: Aggregate;
  /** Its last change. */
  offered?: Offered;
}

interface ModelPast {
  readonly states: Offered[];
  readonly held: Held[];
}

/** What a store made of some steps. */
export interface Played {
  readonly entries: readonly Entry[];
  /** The models of which an aggregate was saved. */
  readonly saved: readonly ModelMapping[];
}

/** Runs steps on one store, and then reads all that it holds. Every choice follows from the steps and the answers. */
export async function play(
  steps: readonly Step[],
  store: Store,
  mappings: readonly ModelMapping[],
): Promise<Played> {
  const journal = new Journal();
  const player = new Player(steps, store, journal);
  const stop = store.subscribe(journal.hear);
  try {
    await player.playUntilEnd(0);
    for (const mapping of mappings)
      await journal.watch(
        () => `${mapping.name}: find()`,
        mapping,
        () => store.repository(mapping.model).find(),
      );
  } finally {
    stop();
  }
  return {
    entries: journal.entries,
    saved: mappings.filter((mapping) => player.states(mapping).some(({ isSaved }) => isSaved)),
  };
}

class Player implements Past {
  readonly #steps: Step[];
  readonly #store: Store;
  readonly #journal: Journal;
  readonly #pasts = new Map<ModelMapping, ModelPast>();
  #events = 0;

  constructor(steps: readonly Step[], store: Store, journal: Journal) {
    this.#steps = [...steps];
    this.#store = store;
    this.#journal = journal;
  }

  states(mapping: ModelMapping): readonly Offered[] {
    return this.#past(mapping).states;
  }

  async playUntilEnd(depth: number): Promise<Ending> {
    for (let step = this.#steps.shift(); step; step = this.#steps.shift()) {
      if (step.kind === 'begin') await this.#transact(depth + 1);
      else if (step.kind !== 'end') await this.#perform(step, new Dice(step.luck));
      else if (depth) return step.ending;
    }
    return 'commit';
  }

  async #transact(depth: number): Promise<void> {
    let ending: Ending = 'commit';
    const work = async (): Promise<AnyResult> => {
      ending = await this.playUntilEnd(depth);
      if (ending === 'throw') throw new Error('Stopped.');
      return ending === 'fail' ? failure(Errors.domain('Refused.')) : success(undefined);
    };
    this.#journal.note(() => 'transaction(() => {');
    const held = (): object =>
      Object.fromEntries([...this.#pasts.values()].flatMap((past) => past.held.map(trackingOf)));
    await this.#journal.watch(
      () => ENDING_LINES[ending],
      undefined,
      () => this.#store.transaction(work),
      held,
    );
  }

  async #perform(step: Writing | Using, dice: Dice): Promise<void> {
    const { mapping } = step;
    const { states, held } = this.#past(mapping);
    const repository = this.#store.repository(mapping.model);
    if ('state' in step) return step.kind === 'create' ? this.#create(step, dice) : this.#edit(step, dice);
    if (step.kind === 'query') return this.#query(mapping, dice);
    if (step.kind === 'save') return this.#save(mapping, dice.shuffle(held)[0]);
    const id = dice.shuffle(states)[0]?.state.id;
    if (id === undefined) return;
    const method =
      step.kind === 'delete' ? 'delete' : dice.pick(['getById', 'getById', 'findById', 'exists'] as const);
    let name = '';
    const line = (): string => `${mapping.name}: ${name && `${name} = `}${method}(${show(id)})`;
    const answer = await this.#journal.watch<unknown>(line, mapping, () => repository[method](id));
    const found = present(isResult(answer) ? answer.toMaybe() : isMaybe(answer) && answer);
    if (found) name = this.#hold(mapping, found as Aggregate, dice).name;
  }

  async #create({ mapping, state }: Writing, dice: Dice): Promise<void> {
    const aggregate = tryRestore(mapping, varyState(mapping, state, this, dice));
    if (!aggregate) return;
    const held = this.#hold(mapping, aggregate, dice);
    const { version: _, ...fields } = this.#changed(mapping, held, dice);
    return this.#save(mapping, held, () => `${held.name} = ${show(fields)}`);
  }

  async #edit({ mapping, state }: Writing, dice: Dice): Promise<void> {
    const [held] = dice.shuffle(this.#past(mapping).held);
    const keys = Object.keys(mapping.model.fields).filter((key) => key !== 'id');
    const chosen = dice.oneIn(5) ? keys : keys.splice(dice.roll(keys.length), 1);
    const isSaved = !dice.oneIn(4);
    if (!held) return;
    const donor = varyState(mapping, state, this, dice) as unknown as State;
    const changes = Object.fromEntries(chosen.map((key) => [key, donor[key]]));
    const wanted = tryRestore(mapping, { ...mapping.take(held.aggregate, 0), ...changes });
    if (!wanted) return;
    held.aggregate = editAggregate(mapping, held.aggregate, wanted);
    this.#changed(mapping, held, dice);
    const line = (): string => `${held.name} with ${show(changes)}`;
    if (isSaved) return this.#save(mapping, held, line);
    this.#journal.note(() => `${mapping.name}: ${line()}, not saved`);
  }

  async #save(mapping: ModelMapping, held: Held | undefined, what?: () => string): Promise<void> {
    if (!held) return;
    const outcome = await this.#journal.watch(
      () => `${mapping.name}: save(${what?.() ?? held.name})`,
      mapping,
      () => this.#store.repository(mapping.model).save(held.aggregate),
      () => Object.fromEntries([trackingOf(held)]),
    );
    if (outcome?.isSuccess && held.offered) held.offered.isSaved = true;
  }

  async #query(mapping: ModelMapping, dice: Dice): Promise<void> {
    const repository = this.#store.repository(mapping.model);
    const method = dice.pick(['find', 'find', 'find', 'find', 'findOne', 'count', 'exists'] as const);
    const options = method === 'find' ? chooseFindOptions(mapping, dice) : {};
    const specification = chooseSpecification(mapping, this.states(mapping), dice);
    const given = (): string =>
      [String(specification), ...(Object.keys(options).length ? [show(options)] : [])].join(', ');
    await this.#journal.watch<unknown>(
      () => `${mapping.name}: ${method}(${given()})`,
      mapping,
      () => repository[method](specification, options),
    );
  }

  /** Raises an event, as a method that changed the aggregate would, and remembers the new state. */
  #changed(mapping: ModelMapping, held: Held, { tag }: Tagged): Stored {
    const { aggregate } = held;
    const event = { type: `Event${++this.#events}` };
    setTracking(aggregate, aggregate.version, Object.freeze([...aggregate.uncommittedEvents, event]));
    const state = mapping.take(aggregate, 0);
    this.#past(mapping).states.push((held.offered = { tag, state, isSaved: false }));
    return state;
  }

  #hold(mapping: ModelMapping, aggregate: Aggregate, { tag }: Tagged): Held {
    const { held } = this.#past(mapping);
    const added = { name: `${mapping.name.toLowerCase()}${held.length + 1}`, aggregate, tag };
    held.push(added);
    return added;
  }

  #past(mapping: ModelMapping): ModelPast {
    const past = this.#pasts.get(mapping) ?? { states: [], held: [] };
    this.#pasts.set(mapping, past);
    return past;
  }
}

function trackingOf({ name, aggregate }: Held): [string, object] {
  return [
    name,
    {
      version: aggregate.version,
      uncommittedEvents: aggregate.uncommittedEvents.map(({ type }) => type).join(', '),
    },
  ];
}
