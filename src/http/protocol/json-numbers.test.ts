import { createServer } from 'node:http';
import { listOf, optional, RequiredDecimal, RequiredInt, RequiredMoney, type TypeLike } from 'trellis-kit';
import { bindRequest, HttpClient } from 'trellis-kit/http';
import { Money, Percentage } from 'trellis-kit/primitives';
import { describe, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { listen } from '../test-support/loopback.ts';

class Count extends RequiredInt('Count') {}
class Wide extends RequiredDecimal('Wide', { precision: 38, scale: 19 }) {}
class Yen extends RequiredMoney('Yen', { currency: 'JPY' }) {}

const TOO_LONG = 'has more digits than a number can hold.';

/** The bound body as JSON, or the error as one line. */
async function bind(type: TypeLike, body: string): Promise<unknown> {
  const headers = { 'content-type': 'application/json' };
  const bound = await bindRequest(new Request('http://localhost', { method: 'POST', headers, body }), {
    body: type,
  });
  if (bound.isSuccess) return JSON.parse(JSON.stringify(bound.value.body));
  return bound.error.kind === 'validation' ? bound.error.toLine() : bound.error.detail;
}

describe('a JSON number', () => {
  test.each<[string, TypeLike, unknown]>([
    ['10000000000000001', Yen, { amount: '10000000000000001', currency: 'JPY' }],
    ['-9.007199254740993E15', Yen, { amount: '-9007199254740993', currency: 'JPY' }],
    [
      '{"amount":90071992547409.93,"currency":"USD"}',
      Money,
      { amount: '90071992547409.93', currency: 'USD' },
    ],
    ['1.0000000000000000001', Wide, '1.0000000000000000001'],
    ['[1e17,null,-0.0e-999]', listOf(optional(Wide)), ['100000000000000000', null, '0']],
    ['7.0000000000000000000', Count, 7],
    ['9007199254740991', Count, 9007199254740991],
    ['[9007199254740992,6.02e23,9.9999999999999992e+22]', listOf(Number), [2 ** 53, 6.02e23, 1e23]],
    ['[0.10000000000000001,0.33333333333333333333]', listOf(Number), [0.1, 1 / 3]],
    [
      '{"a":0.30000000000000004,"b":1e21}',
      z.object({ a: z.number(), b: z.number() }),
      { a: 0.1 + 0.2, b: 1e21 },
    ],
  ])('%s is read as it was written', async (json, type, value) => {
    expect(await bind(type, json)).toEqual(value);
  });

  test.each<[string, TypeLike, string]>([
    ['{"amount":1.0000000000000000001,"currency":"USD"}', Money, 'at most 2 decimal places'],
    ['1.0000000000000000001', Count, 'must be a whole number'],
    ['9007199254740993', Count, 'must be at most 9007199254740991'],
    ['9007199254740993', Number, TOO_LONG],
    ['9007199254740993.5', Number, TOO_LONG],
    ['"9007199254740993.5"', Number, TOO_LONG],
    ['9.007199254740993e15', Number, TOO_LONG],
    ['1e-400', Number, TOO_LONG],
    ['1e-999999999', Wide, TOO_LONG],
    ['1e999999999', Wide, 'must be a number'],
    ['9007199254740993', String, 'must be text'],
    ['9007199254740993', { source: String }, 'must be an object'],
    ['{"ids":[1,9007199254740993]}', z.object({ ids: z.array(z.number()) }), `ids[1]: Ids ${TOO_LONG}`],
    ['{"id":9007199254740993}', { id: z.coerce.bigint() }, `id: Id ${TOO_LONG}`],
    ['{"a":{"id":9007199254740993}}', z.object({ a: z.unknown() }), `a.id: Id ${TOO_LONG}`],
    ['{"id":9007199254740993}', z.object({ id: z.number() }).transform(({ id }) => ({ key: id })), TOO_LONG],
  ])('%s is rejected where it would change (%#)', async (json, type, cause) => {
    expect(await bind(type, json)).toContain(cause);
  });

  test.each(['19.989999999999998', '1.9989999999999998E+1', '19.989999999999998437'])(
    '%s is 19.99, printed with all the digits of its double',
    async (json) => {
      const price = await bind(Money, `{"amount":${json},"currency":"USD"}`);
      expect([price, await bind(Percentage, json)]).toEqual([{ amount: '19.99', currency: 'USD' }, '19.99']);
    },
  );

  test('has too many decimal places if its extra digits are not those of a double that fits', async () => {
    for (const json of [
      '19.989999999999999',
      '19.990000000000002',
      '"19.989999999999998"',
      `0.${'1'.repeat(200)}`,
    ])
      expect(await bind(Percentage, json)).toContain('at most 4 decimal places');
    expect(await bind(Wide, '19.989999999999998')).toBe('19.989999999999998');
  });

  test('is ignored in a string, and in a field that is not declared', async () => {
    const name = 'a\\", 9007199254740993 \\';
    const deep = `${'['.repeat(50_000)}1e400${']'.repeat(50_000)}`;
    const fields = `"name":${JSON.stringify(name)},"id":9007199254740993,"__proto__":1e30`;
    expect(await bind({ name: String }, `{${fields},"deep":${deep}}`)).toEqual({ name });
    expect(await bind(z.object({ name: z.string() }), `{${fields}}`)).toEqual({ name });
  });

  test('that JSON.parse has rounded is not taken for an amount', () => {
    const parsed = Money.tryCreate(JSON.parse('{"amount":9007199254740993,"currency":"JPY"}'));
    expect(parsed).toMatchObject({ error: { detail: expect.stringContaining('more than 15 digits') } });
  });
});

test('HttpClient keeps the digits of a response and of a problem', async () => {
  const { url, close } = await listen(
    createServer((request, response) => {
      response.writeHead(request.url === '/problem' ? 409 : 200, {
        'content-type': 'application/problem+json',
      });
      response.end('{"amount":9007199254740993,"currency":"JPY","rate":0.30000000000000004}');
    }),
  );
  onTestFinished(close);
  const client = new HttpClient({ baseUrl: url });

  expect((await client.get('/', { returns: Money }).unwrap()).amount).toBe('9007199254740993');
  expect(await client.get('/', { returns: { amount: Number } })).toMatchObject({
    error: { detail: expect.stringContaining(TOO_LONG) },
  });
  expect(await client.get('/problem')).toMatchObject({
    error: { metadata: { amount: '9007199254740993', rate: 0.1 + 0.2 } },
  });
});
