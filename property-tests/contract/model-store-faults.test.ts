import { FakeStore } from 'trellis-kit/fakes';
import { storeContract } from 'trellis-kit/property-tests';
import { expect, test } from 'vitest';
import { SUBTLY_WRONG_MODEL_STORES, WRONG_MODEL_STORES } from './test-support/wrong-model-stores.ts';

const STORES = { ...WRONG_MODEL_STORES, ...SUBTLY_WRONG_MODEL_STORES };

const CAUGHT: Record<string, keyof typeof STORES> = {
  'deleting an aggregate publishes its events, once': 'delete(aggregate) drops the events',
  'deleting a stale copy is a conflict that changes nothing': 'delete(aggregate) is delete(id)',
  'an aggregate cannot delete another one that has its id': 'delete(aggregate) is delete(id)',
  'a copy from a rolled-back save cannot delete, whichever read returned it':
    'delete(aggregate) is delete(id)',
  'the events of a deletion wait for the commit, and a rollback restores them':
    'a deletion ignores the transaction',
  'a key that ignores case does so in every script': 'a key minds case',
  'a key that ignores case keeps other differences, and the case that was saved':
    'keys are stored in lower case',
  'findByKey ignores case as its key does': 'findByKey minds case',
  'findByKey sees its own transaction, and returns a copy that can be saved':
    'findByKey ignores the transaction',
  'a deletion cascades through every level, and no further': 'nothing cascades',
  'a cascade ends at aggregates that refer to each other': 'nothing cascades',
  'only an aggregate that outlives a cascade can block it': 'everything cascades',
  'a rollback restores what a cascade deleted': 'a deletion ignores the transaction',
  'select returns only the chosen fields, filtered and ordered as find does':
    'select returns whole aggregates',
  'changing a selected list changes nothing in the store': 'select shares its results',
  'distinct returns each value once, in order and without None, also from a list': 'distinct is not sorted',
  'summarize counts each group in the order of its key, with None last': 'summarize counts each group once',
  'sums are exact, skip None, and keep currencies apart': 'sums pass through a float',
  'a path into a list counts and adds up its items': 'summarize counts each group once',
  'every read sees the writes of its own transaction': 'distinct ignores the transaction',
  'pages neither skip nor repeat rows that tie, in any order': 'a cursor skips the rows that tie',
  'a cursor keeps its place when its own row and earlier ones are deleted': 'a cursor is an offset',
  'a damaged cursor, or one from another list, is a validation error': 'a bad cursor starts again',
  'a cascade also deletes an aggregate that was being added':
    'a cascade finds and then deletes, with no lock',
  'a cascade spares an aggregate that was being moved away': 'a cascade finds and then deletes, with no lock',
  'deleting a copy fails if a save that was in progress commits': 'delete(aggregate) is delete(id)',
  'of two overlapping saves whose keys differ only in case, the second is a conflict': 'a key minds case',
};

test.for(Object.entries(CAUGHT))('"%s" fails if %s', async ([rule, mistake]) => {
  const { run } = storeContract({ open: STORES[mistake], modelStore: true }).find(
    ({ name }) => name === rule,
  )!;
  await expect(run()).rejects.toMatchObject({ name: 'AssertionError' });
});

test('modelStore adds exactly those rules', () => {
  const namesOf = (modelStore: boolean) =>
    storeContract({ open: (models) => new FakeStore(models), modelStore }).map(({ name }) => name);
  expect(namesOf(true)).toEqual([...namesOf(false), ...Object.keys(CAUGHT)]);
});
