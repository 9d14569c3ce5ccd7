import { isAggregate, type Aggregate } from '../../src/domain/aggregate.ts';
import { subscriberWatcher, type SubscriberWatcher } from '../../src/persistence/event-publisher.ts';
import { assertResult } from '../../src/result/result-classes.ts';
import { interpretThrow } from '../../src/result/return-value.ts';
import { sameContent } from '../../src/runtime/same-content.ts';
import { show } from '../../src/runtime/show.ts';
import { repositoryIn, saveRelated, type SaveTarget } from '../fixtures/save.ts';
import { indented, Violation } from '../runner/run-check.ts';
import type { Rules } from './rules.ts';
import { describeChanges, snapshotOf, type Snapshot } from './snapshot.ts';
import { callUserCode, describeError, isCheckSignal, suggestExpectedErrors } from '../runner/verdict.ts';
import { verify, type RunState } from './apply-command.ts';

/** Saves the subject and goes on with a loaded copy, which must hold the same state. */
export async function saveAndReload(
  world: RunState,
  target: SaveTarget<Aggregate>,
  rules: Rules,
): Promise<void> {
  const { subject } = world;
  if (!isAggregate(subject))
    throw new Violation(`saveTo needs an aggregate, but the subject is ${show(subject)}.`);
  await callUserCode('Saving the related aggregates', () => saveRelated(target, subject));
  const repository = await callUserCode('The store', () => repositoryIn(target, subject));
  const save = (): Promise<unknown> => callUserCode('save', () => repository.save(subject));
  const saved = assertResult(await failIfSubscriberThrows(save, rules), 'save');
  if (saved.isFailure)
    throw new Violation(`The save failed: ${describeError(saved.error)}`, { cause: saved.error });
  const loaded = assertResult(await callUserCode('getById', () => repository.getById(subject.id)), 'getById');
  if (loaded.isFailure) {
    throw new Violation(`The load after a save failed: ${describeError(loaded.error)}`, {
      cause: loaded.error,
    });
  }
  const before = storedPart(world.snapshot);
  world.subject = loaded.value;
  world.snapshot = snapshotOf(loaded.value, rules);
  const after = storedPart(world.snapshot);
  if (!sameContent(before, after)) {
    throw new Violation(`A save and reload changed the state:${indented(describeChanges(before, after))}`);
  }
  await verify(world, rules);
}

/** A store only logs what a subscriber throws, so the save itself succeeds. */
async function failIfSubscriberThrows<T>(save: () => Promise<T>, { expectedErrors }: Rules): Promise<T> {
  const throws: { readonly name: string; readonly thrown: unknown }[] = [];
  const watch: SubscriberWatcher = (subscriber) => async (event, origin) => {
    try {
      return await subscriber(event, origin);
    } catch (thrown) {
      throws.push({ name: `A subscriber of ${event.type ?? event.constructor.name}`, thrown });
      throw thrown;
    }
  };
  const saved = await subscriberWatcher.run(watch, save);
  for (const { name, thrown } of throws) {
    if (isCheckSignal(thrown)) throw thrown;
    if (interpretThrow(thrown, expectedErrors).kind === 'crash')
      throw new Violation(`${name} threw ${show(thrown)}.${suggestExpectedErrors(thrown)}`, {
        cause: thrown,
      });
  }
  return saved;
}

/** A save raises the version and releases the events, so neither is compared. */
function storedPart({ state }: Snapshot): Snapshot {
  if (typeof state !== 'object' || state === null || !('version' in state)) return { state, events: [] };
  const { version: _, ...fields } = state;
  return { state: fields, events: [] };
}
