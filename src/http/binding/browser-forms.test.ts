import { listOf, optional, RequiredString } from 'trellis-kit';
import { bindRequest, HttpClient, toResponse, type Binding } from 'trellis-kit/http';
import { LoosePostalCode, Money, PostalCode } from 'trellis-kit/primitives';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';

class Sku extends RequiredString('Sku') {}

type Fields = Binding['form'] & {};

function bound(request: Request, binding: Binding) {
  return bindRequest(request, binding).match({
    success: (parts) => JSON.parse(JSON.stringify(Object.values(parts)[0])),
    failure: (error) => (error.kind === 'validation' ? error.toList() : error.detail),
  });
}
const posted = (body: FormData | URLSearchParams) =>
  new Request('http://localhost', { method: 'POST', body });
const formOf = (fields: string, form: Fields) => bound(posted(new URLSearchParams(fields)), { form });
const queryOf = (fields: string, query: Fields) =>
  bound(new Request(`http://localhost?${fields}`), { query });

describe.each([
  ['form', formOf],
  ['query', queryOf],
])('in a %s', (_name, read) => {
  test.each([
    ['a=&a=2', [null, 2]],
    ['a[]=1&a[]=&a[]=+&a[]=4&a[]=', [1, null, null, 4, null]],
    ['a[0]=&a[1]=2', [null, 2]],
    ['a=', [null]],
    ['', []],
  ])('%j is the list of optional numbers %j', async (fields, a) => {
    expect(await read(fields, { a: listOf(optional(Number)) })).toEqual({ a });
  });

  test('a blank required item never moves the items after it', async () => {
    expect(await read('a=&a=2', { a: listOf(Number) })).toEqual([expect.stringMatching(/^a\[0]: /)]);
    expect(await read('a=A&a=&a=C', { a: listOf(Sku) })).toEqual(['a[1]: Sku cannot be empty.']);
    expect(await read('a=&a=x', { a: listOf(String) })).toEqual({ a: ['', 'x'] });
  });

  test('unused inputs at the end of a list of required items are ignored', async () => {
    expect(await read('a=A&a=&a=', { a: listOf(Sku) })).toEqual({ a: ['A'] });
  });

  test('a row with an index is kept even if it is blank, and is None if rows are optional', async () => {
    const [row, fields] = [{ sku: Sku }, 'a[0].sku=A&a[1].sku='];
    expect(await read(fields, { a: listOf(row) })).toEqual(['a[1].sku: Sku cannot be empty.']);
    expect(await read(fields, { a: listOf(optional(row)) })).toEqual({ a: [{ sku: 'A' }, null] });
  });

  test('a blank amount beside a currency is None at any depth', async () => {
    const type = { tips: listOf(optional(Money)), deposit: optional({ paid: Money, note: String }) };
    const tips = 'tips[0].amount=+&tips[0].currency=USD&tips[1].amount=0&tips[1].currency=USD';
    expect(await read(`${tips}&deposit.paid.amount=&deposit.paid.currency=USD&deposit.note=`, type)).toEqual({
      tips: [null, { amount: '0.00', currency: 'USD' }],
      deposit: null,
    });
  });

  test('a blank postal code beside a country is None', async () => {
    const type = {
      a: optional(PostalCode),
      b: optional(LoosePostalCode),
      to: optional({ city: Sku, zip: PostalCode }),
    };
    const fields = 'a.country=US&a.code=&b.country=AE&b.code=+&to.city=&to.zip.country=US&to.zip.code=';
    expect(await read(fields, type)).toEqual({ a: null, b: null, to: null });
    expect(await read('a.country=&a.code=94105', type)).toEqual([expect.stringMatching(/^a\.country: /)]);
  });

  test.each([
    ['a.amount=1&a.currency=', optional(Money)],
    ['a.amout=1&a.currency=USD', optional(Money)],
    ['a.amount=&a.currency=USD', Money],
    ['a.paid.amount=&a.paid.currency=USD&a.note=x', optional({ paid: Money, note: String })],
  ])('the incomplete amount %j is rejected', async (fields, a) => {
    expect(await read(fields, { a })).toEqual([expect.stringMatching(/^a\b/)]);
  });
});

describe('a checkbox', () => {
  test('that is not ticked is false at any depth, or None if it is optional', async () => {
    const type = {
      a: Boolean,
      b: optional(Boolean),
      settings: { c: Boolean },
      lines: listOf({ sku: Sku, isGift: Boolean }),
      to: optional({ city: String, isHome: Boolean }),
    };
    expect(await formOf('lines[0].sku=A&lines[1].sku=B&lines[1].isGift=on&to.city=', type)).toEqual({
      a: false,
      b: null,
      settings: { c: false },
      lines: [
        { sku: 'A', isGift: false },
        { sku: 'B', isGift: true },
      ],
      to: null,
    });
  });

  test.each([
    ['a=false', { a: false }],
    ['a=false&a=on', { a: true }],
    ['a=true&a=false', { a: true }],
    ['a=False&a=True', { a: true }],
    ['a=1', { a: true }],
    ['a=0', { a: false }],
    ['a=0&a=1', { a: true }],
    ['a=off', { a: false }],
    ['a=off&a=on', { a: true }],
    ['a=2', ['a: A must be true or false.']],
    ['a=', ['a: A must be true or false.']],
    ['a=on&a=on', ['a: A must be given once.']],
    ['a.b=on', ['a: A must be true or false.']],
  ])('sent as %j is %j', async (fields, expected) => {
    expect(await formOf(fields, { a: Boolean })).toEqual(expected);
  });

  test('is not assumed in a query, where a Boolean stays required', async () => {
    expect(await queryOf('', { a: Boolean })).toEqual(['a: A cannot be empty.']);
  });
});

test('an empty file input keeps its position in a list, and is absent for a schema', async () => {
  const type = { photos: listOf(optional(z.file().transform(({ name }) => name))) };
  const part = (name: string, content: string) =>
    `--b\r\nContent-Disposition: form-data; name="photos"; filename="${name}"\r\n\r\n${content}\r\n`;
  const submit = (parts: string, form: Fields) => {
    const headers = { 'content-type': 'multipart/form-data; boundary=b' };
    return bound(new Request('http://localhost', { method: 'POST', body: `${parts}--b--\r\n`, headers }), {
      form,
    });
  };
  expect(await submit(part('', '') + part('b.png', 'x'), type)).toEqual({ photos: [null, 'b.png'] });
  expect(await submit(part('', ''), z.strictObject({}))).toEqual({});
});

test('the client keeps the position of None in a list', async () => {
  const type = { a: listOf(optional(Number)), b: listOf(optional(Money)) };
  const client = new HttpClient({
    fetch: async (request) => toResponse(await bindRequest(request, { query: type, form: type })),
  });
  const fields = { a: [null, 2, null], b: [null, { amount: '1.00', currency: 'USD' }] };
  const response = await client.post('http://localhost', { query: fields, form: fields }).unwrap();
  expect(await response.json()).toEqual({ query: fields, form: fields });
});
