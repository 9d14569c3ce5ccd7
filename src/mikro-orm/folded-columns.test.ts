// MikroORM takes a removed and an added column of one type for a rename, even if one of them is a folded column.
import { listOf, optional, RequiredString } from 'trellis-kit';
import { expect, test } from 'vitest';
import { createDatabase, modelOf, newSqliteDatabase } from './test-support/migration.ts';

class Name extends RequiredString('Name', { maxLength: 9 }) {}

const user = (ignoreCase: boolean, fields: object) =>
  modelOf('User', { login: Name, ...fields }, { unique: [{ fields: ['login'], ignoreCase }] });

async function storing(ignoreCase: boolean, fields: object, row: object) {
  const open = await createDatabase(newSqliteDatabase);
  const before = await open([user(ignoreCase, fields)]);
  await before.create();
  await before.insert([{ id: 1, login: 'Ada', ...row }]);
  return { open, before };
}

test('a new field does not take over the values of a key that no longer ignores case', async () => {
  const { open } = await storing(true, {}, {});
  const after = await open([user(false, { nick: optional(Name) })]);

  await expect(after.update()).rejects.toThrow('user.login_folded still holds data');

  await (await open([user(false, {})])).update();
  await after.update();
  expect(await after.load()).toEqual([{ id: 1, login: 'Ada', nick: null }]);
});

test('a new folded column does not hide that a field becomes a list', async () => {
  const { open, before } = await storing(false, { nick: optional(Name) }, { nick: 'Countess' });
  const after = await open([user(true, { nicks: listOf(Name) })]);

  await expect(after.update()).rejects.toThrow('user.nick still holds data');

  expect(await before.load()).toEqual([{ id: 1, login: 'Ada', nick: 'Countess' }]);
});

test('a key can ignore case while a field is removed, and its own field can be renamed', async () => {
  const { open } = await storing(false, { nick: optional(Name) }, { nick: 'Countess' });
  await (await open([user(true, {})])).update();
  const unique = [{ fields: ['handle'], ignoreCase: true }];
  const after = await open([modelOf('User', { handle: Name }, { unique })]);

  await after.update();

  const found = await after.repository().findByKey({ handle: Name.create('ADA') });
  expect(found.value.handle).toEqual(Name.create('Ada'));
});
