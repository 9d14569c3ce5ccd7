import { deepStrictEqual } from 'node:assert';
import { inspect } from 'node:util';
import { EntitySchema, Utils } from '@mikro-orm/core';
import * as fc from 'fast-check';
import {
  Aggregate,
  defineModel,
  derive,
  Errors,
  Maybe,
  optional,
  RequiredString,
  RequiredUuid,
  Result,
  shape,
  Specification,
  toJsonSchema,
  ValueObject,
  type Store,
} from 'trellis-kit';
import { FakeRepository, FakeStore } from 'trellis-kit/fakes';
import { testDatabase } from 'trellis-kit/fakes/mikro-orm';
import { sqliteStore } from 'trellis-kit/fakes/sqlite';
import { defineFixture, fixture } from 'trellis-kit/fixtures';
import { bindRequest, HttpClient, toResponse } from 'trellis-kit/http';
import { snapshotSerializer } from 'trellis-kit/matchers';
import 'trellis-kit/matchers/vitest';
import { columnType } from 'trellis-kit/mikro-orm';
import { defineOutbox } from 'trellis-kit/outbox';
import { Url } from 'trellis-kit/primitives';
import {
  checkInvariants,
  checkParity,
  checkRaces,
  checkSequences,
  checkValueObject,
} from 'trellis-kit/property-tests';
import { describe, expect, test } from 'vitest';

class Token extends RequiredString('Token', { secret: true, maxLength: 20 }) {}
class Login extends ValueObject('Login', { user: String, token: Token }) {}
class Id extends RequiredUuid('Id') {}
class Session extends Aggregate<Id> {
  token = Token.create('hunter2');
  previous = Maybe.none<Token>();
}
const model = defineModel(
  Session,
  { id: Id, token: Token, previous: optional(Token) },
  { unique: [['token']] },
);

const [token, other] = [Token.create('hunter2'), Token.create('hunter3')];
const login = Login.create({ user: 'ada', token });
const everythingIn = (value: unknown) =>
  inspect(value, { depth: null, showHidden: true, customInspect: false, maxStringLength: null });

async function thrownBy(action: () => unknown): Promise<Error> {
  try {
    await action();
  } catch (thrown) {
    return thrown as Error;
  }
  throw new Error('Nothing was thrown.');
}

test('only value returns the secret', async () => {
  expect([token.value, String(token), JSON.stringify(token), inspect(token)]).toEqual([
    'hunter2',
    '[secret]',
    '"[secret]"',
    'Token([secret])',
  ]);
  expect(await toResponse(Result.success(login)).json()).toEqual({ user: 'ada', token: '[secret]' });
});

test.for<[string, (value: unknown) => string]>([
  ['String', String],
  ['JSON', (value) => JSON.stringify(value)],
  ['inspect', (value) => inspect(value)],
  ['inspect with hidden properties', everythingIn],
  ['fast-check', (value) => fc.stringify(value)],
])('%s does not show it, however it is wrapped', ([, print]) => {
  const error = Errors.conflict('No.', { metadata: { token } });
  for (const value of [token, login, { ...token }, Maybe.some(token), Result.success([login]), error])
    expect(print(value)).not.toContain('hunter');
});

test('a snapshot does not show it', () => {
  expect(snapshotSerializer.serialize(token, {}, '', 0, [], String)).toBe('Token([secret])');
});

describe('comparisons', () => {
  const assertions: [string, (left: Token, right: Token) => void][] = [
    ['toEqual', (left, right) => expect({ left }).toEqual({ left: right })],
    ['toStrictEqual', (left, right) => expect(left).toStrictEqual(right)],
    ['toMatchObject', (left, right) => expect({ left }).toMatchObject({ left: right })],
    ['toBeSuccess', (left, right) => expect(Result.success(left)).toBeSuccess(right)],
    ['node:assert', (left, right) => deepStrictEqual(left, right)],
    ['equals', (left, right) => expect(left.equals(right) && left.compareTo(right) === 0).toBe(true)],
  ];

  test.for(assertions)('%s tells secrets apart without showing them', async ([, assertEqual]) => {
    assertEqual(token, Token.create('hunter2'));
    expect(everythingIn(await thrownBy(() => assertEqual(token, other)))).not.toContain('hunter');
  });
});

describe('errors', () => {
  test('neither a broken rule nor a rule that throws shows the input', () => {
    const Json = RequiredString('Json', { secret: true, refine: (text) => Boolean(JSON.parse(text)) });
    expect(everythingIn([Token.tryCreate('hunter2'.repeat(9)), Json.tryCreate('hunter2')])).not.toContain(
      'hunter',
    );
    expect(inspect(Json.tryCreate('hunter2'))).toContain('A rule of Json threw (SyntaxError)');
  });

  test('a rule of a value object that contains it may throw without showing it', () => {
    const Key = ValueObject(
      'Key',
      { token: Token },
      { refine: (key) => Boolean(JSON.parse(key.token.value)) },
    );
    const printed = everythingIn(Key.tryCreate({ token: 'hunter2' }));
    expect(printed).toContain('A rule of Key threw (SyntaxError)');
    expect(printed).not.toContain('hunter');
  });

  test('a malformed response is not quoted if it should have had a secret', async () => {
    const client = new HttpClient({ fetch: () => new Response('token=hunter2') });
    const result = await client.get('http://localhost', { returns: { token: Token } });
    expect(result).toHaveErrorDetail(/The body is not valid JSON\.$/);
    expect(everythingIn(result)).not.toContain('hunter');
  });

  test('the placeholder is not accepted as a secret', () => {
    expect(Login.tryCreate(JSON.parse(JSON.stringify(login)))).toHaveFieldError(
      'token',
      'Token is the placeholder [secret], not the secret itself.',
    );
  });

  test('malformed JSON is not quoted if the body has a secret', async () => {
    const headers = { 'content-type': 'application/json' };
    const request = new Request('http://localhost', { method: 'POST', headers, body: '{"token":hunter2}' });
    expect(await bindRequest(request, { body: { token: Token } })).toHaveErrorDetail(
      'The body is not valid JSON.',
    );
  });

  test('a raw string in the place of a secret is not shown', async () => {
    const sessions = new FakeStore([model]).repository(Session);
    const raw = 'hunter2'.repeat(9) as never;
    for (const action of [
      () => sessions.save(Object.assign(new Session(Id.generate()), { token: raw })),
      () => sessions.exists(Specification.where<Session>({ token: raw })),
      () => defineFixture({ token: Token }, (input) => input).build({ token: raw }),
    ])
      expect((await thrownBy(action)).message).toMatch(/^(?!.*hunter).*\[secret]/);
  });

  test('secret must be a boolean', () => {
    expect(() => RequiredString('Pin', { secret: 'yes' as never })).toThrow('secret must be true or false');
  });
});

describe('storage', () => {
  test.for(['fake', 'SQLite'])('the %s store keeps, finds and compares the real value', async (kind) => {
    await using real = kind === 'fake' ? undefined : await sqliteStore([model]);
    const sessions = (real ?? new FakeStore([model])).repository(Session);
    const second = Object.assign(new Session(Id.generate()), { token: other, previous: Maybe.some(token) });
    await sessions.save(new Session(Id.generate())).unwrap();
    await sessions.save(second).unwrap();

    const [found] = await sessions.find(Specification.where<Session>({ token: other }));
    expect([found?.token.value, found?.previous.valueOr(undefined)?.value]).toEqual(['hunter3', 'hunter2']);
    expect(await sessions.save(new Session(Id.generate()))).toBeFailure('conflict');
  });

  test('a secret can be an ID, with or without a model', async () => {
    class Grant extends Aggregate<Token> {}
    for (const grants of [new FakeRepository(defineModel(Grant, { id: Token })), new FakeRepository(Grant)]) {
      await grants.save(new Grant(token)).unwrap();
      expect(await grants.getById(other)).toHaveErrorDetail('Grant with ID [secret] not found');
      expect(await grants.save(new Grant(other))).toBeSuccess();
    }
  });

  test('a cursor never contains it', async () => {
    const sessions = new FakeStore([model]).repository(Session);
    const page = () => sessions.findPage(undefined, { orderBy: { token: 'asc' }, limit: 1 });
    expect((await thrownBy(page)).message).toContain('Cannot page Session by token: it is secret');
  });

  test('the fake and SQLite agree on a model with secrets', async () => {
    await using store = await sqliteStore([model]);
    await checkParity({ store }, { seed: 1, numRuns: 5 });
  });

  test('the outbox delivers it', async () => {
    class Invitation extends Aggregate<number, { type: 'Invited'; token: Token }> {
      send(): this {
        this.raise({ type: 'Invited', token });
        return this;
      }
    }
    const outbox = defineOutbox([Invitation], { Invited: { token: Token } });
    const store = new FakeStore([
      defineModel(Invitation, { id: Number }, { outboxes: [outbox] }),
      outbox.model,
    ]);
    const delivered: string[] = [];
    await store.repository(Invitation).save(new Invitation(1).send()).unwrap();
    await outbox
      .relay({ store, handlers: { Invited: (event) => delivered.push(event.token.value) } })
      .drain();
    expect(delivered).toEqual(['hunter2']);
  });

  test('an entity of your own stores, updates and finds it, although the ORM copies values', async () => {
    class Key {
      id = 1;
      token = token;
    }
    const properties = {
      id: { type: 'integer', primary: true },
      token: { type: columnType(Token) },
    } as const;
    await using database = await testDatabase({
      entities: [new EntitySchema<Key>({ class: Key, properties })],
    });
    const [em, key] = [database.orm.em.fork(), new Key()];
    await em.persist(key).flush();
    key.token = other;
    await em.flush();

    expect((await em.fork().findOneOrFail(Key, { token: other })).token.value).toBe('hunter3');
    expect(Utils.copy({ token }).token.value).toBe('hunter2');
  });

  test('a JSON column keeps the secret of a composite value', async () => {
    const column = columnType(Login);
    const { SqlitePlatform } = await import('@mikro-orm/sqlite');
    const platform = new SqlitePlatform();
    expect(column.convertToJSValue(column.convertToDatabaseValue(login, platform), platform)).toEqual(login);
    expect(JSON.stringify(login)).not.toContain('hunter');
  });
});

describe('checks', () => {
  const arrange = async ({ store }: { store: Store }) => {
    const [sessions, session] = [store.repository(Session), new Session(Id.generate())];
    await sessions.save(session).unwrap();
    const rotate = (next: Token) =>
      sessions.getById(session.id).bind((loaded) => sessions.save(Object.assign(loaded, { token: next })));
    return { rotate, isOriginal: () => sessions.exists(Specification.where<Session>({ token })) };
  };
  const world = { models: [model], arrange };

  test.for<[string, () => Promise<void>]>([
    [
      'checkRaces',
      () =>
        checkRaces({
          ...world,
          useCases: {
            first: ({ rotate }) => rotate(other),
            second: ({ rotate }) => rotate(other).map(() => token),
          },
          invariants: { 'it is kept': ({ isOriginal }) => isOriginal() },
        }),
    ],
    [
      'checkSequences',
      () =>
        checkSequences({
          ...world,
          commands: { rotate: { input: [other], run: ({ rotate }, next) => rotate(next) } },
          invariants: { 'it is kept': ({ isOriginal }) => isOriginal() },
        }),
    ],
    [
      'checkInvariants',
      () =>
        checkInvariants({
          create: () => new Session(Id.generate()),
          commands: { rotate: { input: [other], run: (session, next) => void (session.token = next) } },
          invariants: { 'it is kept': (session) => session.token.equals(token) },
        }),
    ],
  ])('%s reports a broken invariant without it', async ([, check]) => {
    const failure = await thrownBy(check);
    expect(failure.message).toContain('"it is kept" is broken');
    expect(everythingIn(failure)).not.toContain('hunter');
  });

  const Webhook = derive(Url, { secret: true });
  const Pin = RequiredString('Pin', {
    secret: true,
    pattern: /^\d{4}$/,
    normalize: (text) => text,
    examples: ['1234'],
  });

  test.for([Token, Login, Pin, Webhook])(
    'type %# follows the laws, and its fixtures differ',
    async (type) => {
      await checkValueObject(type as typeof Token, { seed: 1, numRuns: 10 });
      expect(fixture(type as typeof Token)).not.toEqual(fixture(type as typeof Token));
    },
  );

  test('a derived secret keeps the methods of its base type', () => {
    const webhook = Webhook.create('https://example.com/hunter2');
    expect([webhook.host, inspect(webhook)]).toEqual(['example.com', 'Url([secret])']);
  });

  test('its schema is write-only, and has no examples', () => {
    expect(toJsonSchema(Pin)).toMatchObject({ writeOnly: true });
    expect(toJsonSchema(Pin)).not.toHaveProperty('examples');
    expect(toJsonSchema(shape({ pin: Pin }), { direction: 'output' })).toMatchObject({
      properties: { pin: { enum: ['[secret]'] } },
    });
  });
});
