import { toStandardJsonSchema } from '@valibot/to-json-schema';
import type * as fc from 'fast-check';
import { fixture } from 'trellis-kit/fixtures';
import { arbitrary, invalidInput } from 'trellis-kit/property-tests';
import * as v from 'valibot';
import { expect, test } from 'vitest';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod/v3';
import { sampleOf } from '../../seeded-random.ts';

const samplesOf = <T>(source: fc.Arbitrary<T>) =>
  Array.from({ length: 30 }, (_, seed) => sampleOf(source, seed));

test("zod's metadata describes a schema for its readers, and is not taken for its rules", () => {
  const Order = z.object({
    placedAt: z.date().meta({ type: 'string', format: 'date-time' }),
    id: z.bigint().meta({ type: 'integer', format: 'int64', examples: [7n] }),
    from: z.object({ city: z.string() }).meta({ id: 'Address' }),
    to: z.object({ town: z.string() }).meta({ id: 'Address' }),
  });
  expect(fixture(Order)).toMatchObject({ placedAt: expect.any(Date), id: 7n });
  for (const input of samplesOf(invalidInput(Order)))
    expect(Order.safeParse(input).error?.issues).toHaveLength(1);
});

test('a format or a pattern in the metadata still says what a refinement wants', () => {
  const Host = z.string().refine((text) => z.ipv6().safeParse(text).success);
  const Code = z.string().refine((text) => /^X-\d{4}$/.test(text));
  expect(fixture(Host.meta({ format: 'ipv6' }))).toMatch(/^2001:db8:/);
  expect(fixture(Code.meta({ pattern: '^X-\\d{4}$' }))).toMatch(/^X-/);
});

test('a record with numeric keys has entries', () => {
  const Seats = z.record(z.int().min(1).max(50), z.boolean());
  for (const schema of [Seats, Seats.describe('Taken or not').readonly()]) {
    const keys = samplesOf(arbitrary(schema)).flatMap((seats) => Object.keys(seats));
    expect(new Set(keys).size).toBeGreaterThan(10);
  }
});

test('a JWT has the algorithm that zod asks for', () => {
  const [header = ''] = fixture(z.jwt({ alg: 'RS256' })).split('.');
  expect(JSON.parse(atob(header))).toMatchObject({ alg: 'RS256' });
});

test("valibot's bigint choices and base64 strings are generated", () => {
  const Upload = v.object({ size: v.picklist([1n, 2n]), content: v.pipe(v.string(), v.base64()) });
  const { size, content } = fixture(toStandardJsonSchema(Upload));
  expect([1n, 2n]).toContain(size);
  expect(atob(content)).toMatch(/^Text/);
});

/** Stands in for a schema of an older version, of which only these members are read. */
function older(vendor: string, minor?: number, convert?: () => never): any {
  const standard = { version: 1, vendor, validate: (value: unknown) => ({ value }) };
  return {
    '~standard': { ...standard, ...(convert && { jsonSchema: { input: convert } }) },
    ...(minor !== undefined && { _zod: { version: { major: 4, minor } } }),
  };
}
const throws = (message: string) => (): never => {
  throw new Error(message);
};

test.each([
  ['zod 3', z3.string(), 'This schema is from zod 3, and rules can be read from zod 4.2 or later.'],
  ['zod 4.0', older('zod', 0), 'This schema is from zod 4.0, and rules can be read from zod 4.2 or later.'],
  ['zod/mini', mini.string(), 'Wrap a zod/mini schema in `z.toJSONSchema`.'],
  ['zod/mini 4.2', older('zod', 2), 'A zod/mini schema needs zod 4.3 or later.'],
  [
    'zod/mini 4.2, wrapped',
    older('zod', undefined, throws('[toJSONSchema]: Non-representable type encountered: object')),
    'A zod/mini schema needs zod 4.3 or later.',
  ],
  [
    'a bigint default in zod 4.4',
    older('zod', 4, throws('Do not know how to serialize a BigInt')),
    'A bigint default, or a `catch` function that reads its argument, needs zod 4.5 or later.',
  ],
  ['arktype 2.1.27', older('arktype'), 'arktype 2.1.28 or later'],
  ['valibot', v.string(), '@valibot/to-json-schema 1.5 or later'],
])('the error for %s says what is needed', (_name, schema, message) => {
  expect(() => fixture(schema)).toThrow(message);
});

test('an error in converting a schema is not hidden by one about its dates', () => {
  const broken = z.lazy(throws('Not initialised.'));
  expect(() => fixture(z.object({ at: z.date(), broken }))).toThrow('Not initialised.');
});
