import { Errors } from 'trellis-kit';
import { fromProblem, toProblem } from 'trellis-kit/http';
import { expect, onTestFinished, test, vi } from 'vitest';

const answered = (status: number, headers = {}) => ({ status, headers: new Headers(headers) });

test.each([
  Errors.define('paymentRequired', { code: 'payment.required', status: 402 })('Pay first.'),
  Errors.notFound('', { code: 'order.gone', status: 410, instance: '' }),
  Errors.validation('Odd.', '__proto__', { status: 422 }).and('', 'Bad.'),
])('a kind, code or status of your own comes back: %s', (error) => {
  expect(fromProblem(JSON.parse(JSON.stringify(toProblem(error))))).toEqual(error);
});

test.each([
  [400, 'badRequest'],
  [401, 'unauthorized'],
  [403, 'forbidden'],
  [404, 'notFound'],
  [409, 'conflict'],
  [418, 'badRequest'],
  [422, 'domain'],
  [429, 'rateLimit'],
  [500, 'unexpected'],
  [502, 'serviceUnavailable'],
  [504, 'serviceUnavailable'],
])('%i with no problem is %s', (status, kind) => {
  expect(fromProblem('<html>', answered(status))).toMatchObject({
    kind,
    status,
    detail: expect.stringContaining(`answered ${status}`),
  });
});

test("another server's problem returns its detail, code and field errors, under the response's status", () => {
  const problem = {
    title: 'Invalid',
    status: 200,
    code: 'x',
    errors: { Name: ['Too long.'], Age: 'Too low.', Other: [7] },
  };
  expect(fromProblem(problem, answered(400))).toEqual(
    Errors.validation('Too long.', 'Name', { code: 'x' }).and('Age', 'Too low.'),
  );
  expect(fromProblem({ kind: 'Status', code: 404, title: 'No pod' }, answered(404))).toEqual(
    Errors.notFound('No pod'),
  );
});

test('Retry-After is read as seconds or as a date', () => {
  const waitOf = (text: string) =>
    fromProblem(
      { retryAfter: 7 },
      answered(429, { 'retry-after': text, date: 'Thu, 01 Jan 2026 00:00:00 GMT' }),
    ).retryAfter;
  expect(
    ['2', 'Thu, 01 Jan 2026 00:01:00 GMT', 'Wed, 01 Jan 2025 00:00:00 GMT', '-1', 'soon GMT'].map(waitOf),
  ).toEqual([2000, 60_000, 0, undefined, undefined]);
});

test.each([
  null,
  { kind: 'combined', code: 'a', problems: [] },
  { kind: 'combined', code: 'a', problems: [null, { kind: 'combined', code: 'a' }] },
  { kind: 'success', code: 'a' },
  { kind: 'validation', code: 'a', errors: [], retryAfter: -1, metadata: 1, instance: 1, detail: 1 },
])('the malformed problem %j still returns an error with the status', (body) => {
  expect(fromProblem(body, answered(409))).toMatchObject({
    status: 409,
    kind: expect.stringMatching(/^(conflict|validation)$/),
  });
});

test.each([
  ['Thu Jan  1 00:01:00 2026', 'Thu, 01 Jan 2026 00:00:00 GMT'],
  ['Thursday, 01-Jan-26 00:01:00 GMT', 'Thu Jan  1 00:00:00 2026'],
  ['Sun Jan 11 00:01:00 2026', 'Sunday, 11-Jan-26 00:00:00 GMT'],
])('Retry-After %j is a minute after %j in any time zone', (retryAfter, date) => {
  vi.stubEnv('TZ', 'Asia/Tokyo');
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(fromProblem({}, answered(503, { 'retry-after': retryAfter, date })).retryAfter).toBe(60_000);
});

test("a foreign problem's type and extension members become metadata", () => {
  const members = {
    type: 'https://shop.invalid/no-credit',
    balance: 30,
    code: 7,
    errors: [{ pointer: '#/a' }],
  };
  const problem = { title: 'No credit', status: 403, detail: 'Too low.', instance: '/a', ...members };
  expect(fromProblem(problem, answered(403))).toEqual(
    Errors.forbidden('Too low.', { instance: '/a', metadata: members }),
  );
});

test('extension members are kept from any problem, but not from other JSON', () => {
  const metadataOf = (body: object, type = 'application/json') =>
    fromProblem(body, answered(400, { 'content-type': type })).metadata;
  expect(metadataOf({ balance: 30 }, 'application/problem+json')).toEqual({ balance: 30 });
  expect(metadataOf({ type: 'about:blank', errors: { a: ['Bad.'] }, traceId: 't' })).toEqual({
    traceId: 't',
  });
  const own = toProblem(Errors.badRequest('No.', { metadata: { a: 1 } }));
  expect(metadataOf({ ...own, type: '/no', region: 'eu' })).toEqual({ a: 1, type: '/no', region: 'eu' });
  expect(metadataOf({ balance: 30 })).toBeUndefined();
});

test('a foreign problem keeps its errors even if it has a kind and a code, as ours do', () => {
  const errors = [{ pointer: '#/a' }];
  const problem = { title: 'Invalid', kind: 'input', code: 'E1', errors };
  expect(fromProblem(problem).metadata).toEqual({ errors });
});
