import * as fc from 'fast-check';
import {
  Aggregate,
  defineModel,
  derive,
  RequiredEnum,
  RequiredString,
  RequiredUuid,
  shape,
  toJsonSchema,
} from 'trellis-kit';
import { FakeStore } from 'trellis-kit/fakes';
import { fixture } from 'trellis-kit/fixtures';
import 'trellis-kit/matchers/vitest';
import * as primitives from 'trellis-kit/primitives';
import { arbitrary, checkValueObject, defineGenerator } from 'trellis-kit/property-tests';
import { describe, expect, test } from 'vitest';
import { parseStored } from './parse.ts';

const { Age, DateOfBirth, DateRange, EmailAddress, Money, Percentage, PhoneNumber } = primitives;

class Email extends derive(EmailAddress, { field: 'login', messages: { required: "can't be blank" } }) {}
class AdultAge extends derive(Age, { min: 18 }) {}
class Price extends derive(Money, { currency: 'EUR', min: 0 }) {}
class Stay extends derive(DateRange, {
  refine: ({ days }) => days <= 14,
  messages: { refine: 'Too long.' },
}) {}
class WorkEmail extends derive(EmailAddress, {
  pattern: /@corp\.example$/g,
  messages: { pattern: 'Use your work address.' },
  examples: ['ada@corp.example', 'bob@corp.example'],
}) {}
class UkPhone extends derive(PhoneNumber, { refine: ({ countryCode }) => countryCode === '44' }) {}

test('replaces the messages that it names, and leaves the base type alone', () => {
  expect(Email.tryCreate('')).toHaveFieldError('login', "can't be blank");
  expect(Email.tryCreate('ada')).toHaveErrorDetail('Email address is not valid.');
  expect(EmailAddress.tryCreate('')).toHaveFieldError('email', 'Email address cannot be empty.');
  expect(derive(EmailAddress, { messages: { refine: 'No.' } }).tryCreate('a@b.1')).toHaveErrorDetail('No.');
});

test('its values are values of the base type', () => {
  const email = Email.create('ada@EXAMPLE.com');
  expect(email).toBeInstanceOf(Email);
  expect(email).toBeInstanceOf(EmailAddress);
  expect([email.domain, email.equals(EmailAddress.create('ada@example.com'))]).toEqual(['example.com', true]);
  expect(AdultAge.tryCreate(Age.create(17))).toBeFailure();
});

test('a new limit has its own message, and reaches the schema', () => {
  expect(AdultAge.tryCreate(17)).toHaveErrorDetail('Age must be at least 18.');
  expect(AdultAge.tryCreate(151)).toHaveErrorDetail('Age is unrealistically high.');
  expect(toJsonSchema(AdultAge)).toMatchObject({ minimum: 18, maximum: 150 });
});

test('an extra pattern or refine runs after that of the base type, and each keeps its message', () => {
  expect([1, 2].map(() => WorkEmail.tryCreate('ada@CORP.example').isSuccess)).toEqual([true, true]);
  expect(WorkEmail.tryCreate('ada@example.com')).toHaveErrorDetail('Use your work address.');
  expect(WorkEmail.tryCreate('a b@corp.example')).toHaveErrorDetail('Email address is not valid.');
  expect(Stay.tryCreate({ start: '2026-01-01', end: '2026-02-01' })).toHaveErrorDetail('Too long.');
  expect(Stay.tryCreate({ start: '2026-02-01', end: '2026-01-01' })).toHaveErrorDetail(/cannot end before/);
});

test('static members and arithmetic follow the extra rules', () => {
  const Open = derive(RequiredEnum('Status', ['Draft', 'Paid']), { refine: (status) => status.is('Draft') });
  expect(Open.all.map(String)).toEqual(['Draft']);
  expect(Price.zero().currency).toBe('EUR');
  expect(Price.create('1').subtract(Price.create('2'))).toHaveErrorDetail('Money must be at least 0 EUR.');
});

test('fromFraction creates the derived percentage, also when it is detached', () => {
  class Discount extends derive(Percentage, { max: 50 }) {}
  const { fromFraction } = Discount;
  expect(fromFraction(0.9)).toHaveFieldError('percentage', 'Percentage must be at most 50.');
  expect(fromFraction(0.5).unwrap()).toBeInstanceOf(Discount);
});

test('a derived type can be derived again', () => {
  const WorkingAge = derive(AdultAge, { max: 67 });
  expect([17, 18, 68].map((age) => WorkingAge.tryCreate(age).isSuccess)).toEqual([false, true, false]);
});

test('a phone number that was stored with its trunk prefix still loads unchanged', () => {
  expect(String(parseStored(UkPhone, '+4402079460123').unwrap())).toBe('+4402079460123');
  expect(UkPhone.tryCreate('+14155550101')).toBeFailure();
});

test('a store loads the derived class, and does not save a base value that breaks its rules', async () => {
  class Id extends RequiredUuid('Id') {}
  class Driver extends Aggregate<Id> {
    age = AdultAge.create(18);
  }
  const drivers = new FakeStore([defineModel(Driver, { id: Id, age: AdultAge })]).repository(Driver);
  const driver = new Driver(Id.generate());
  await drivers.save(driver).unwrap();
  expect((await drivers.getById(driver.id).unwrap()).age).toBeInstanceOf(AdultAge);

  driver.age = Age.create(17);
  await expect(async () => drivers.save(driver)).rejects.toThrow('Age must be at least 18.');
});

test.for<[unknown, unknown, string]>([
  [Age, { max: 200 }, 'its max is 200, but that of Age is 150. A derived type can only narrow a rule'],
  [Age, { min: -1 }, 'can only narrow'],
  [EmailAddress, { maxLength: 300 }, 'can only narrow'],
  [DateOfBirth, { notAfter: { days: 1 } }, 'can only narrow'],
  [Price, { currency: 'USD' }, 'can only narrow'],
  [RequiredString('Pin', { secret: true }), { secret: false }, 'can only narrow'],
  [Age, { min: 151 }, 'min 151 is above max 150'],
  [Age, { normalize: String }, 'it has no rule "normalize"'],
  [Age, { messages: { mni: 'No.' } }, 'it has no message "mni"'],
  [Age, { min: 18, examples: [17] }, 'its example 17'],
  [Age, { refine: true }, 'refine must be a function'],
  [EmailAddress, { pattern: '@corp' }, 'pattern must be a RegExp'],
  [Age, undefined, 'its rules must be an object'],
  [shape({}), {}, 'must be a value object class, not "shape"'],
])('declaration %# throws', ([type, rules, message]) => {
  expect(() => derive(type as typeof Age, rules as never)).toThrow(message);
});

describe('generators', () => {
  const run = { seed: 1, numRuns: 10 };
  const narrowed = {
    AdultAge,
    Price,
    Stay,
    WorkEmail,
    UkPhone,
    ShortEmail: derive(EmailAddress, { maxLength: 20 }),
    Discount: derive(Percentage, { max: 50 }),
    AdultBirth: derive(DateOfBirth, { notAfter: { years: -18 } }),
  };
  const reworded = Object.entries(primitives).map(
    ([name, type]) => [name, derive(type as typeof Age, { messages: { required: 'No.' } })] as const,
  );

  test.for([...Object.entries(narrowed), ...reworded])(
    '%s follows the laws, and has fixtures',
    async ([, type]) => {
      await checkValueObject(type as typeof Age, run);
      expect(fixture(type as typeof Age)).not.toEqual(fixture(type as typeof Age));
    },
  );

  const distinct = async (values: fc.Arbitrary<unknown>) =>
    new Set((await fc.sample(values, run)).map(String));

  test('keep the options and the variety of the base type', async () => {
    expect((await distinct(arbitrary(Email))).size).toBeGreaterThan(5);
    expect((await distinct(arbitrary(UkPhone, { country: 'GB' }))).size).toBeGreaterThan(5);
  });

  test("use the base type's own generator", async () => {
    const Code = RequiredString('Code');
    defineGenerator(Code, fc.constantFrom('a', 'bb'));
    expect(await distinct(arbitrary(derive(Code, { minLength: 2 })))).toEqual(new Set(['bb']));
  });
});
