import { BaseError, isStatus, isDelay, type AppErrorOptions } from '../../result/base-error.ts';
import { combineErrors } from '../../result/combined-error.ts';
import type { AppError } from '../../result/error-kinds.ts';
import { Errors, type ErrorFactory } from '../../result/errors.ts';
import type { FieldIssue } from '../../result/field-issue.ts';
import { ValidationError, type FieldError } from '../../result/validation-error.ts';
import { isPlainObject } from '../../runtime/plain-object.ts';
import { mediaTypeOf } from '../protocol/decode-text.ts';
import { PROBLEM_TYPE } from '../protocol/problem.ts';
import { statusTitle } from '../protocol/status-title.ts';

type Json = Readonly<Record<string, unknown>>;

const STANDARD_MEMBERS = ['title', 'status', 'detail', 'instance'];
const OWN_MEMBERS = ['kind', 'code', 'traceId', 'issues', 'problems', 'metadata', 'retryAfter'];

const BY_STATUS: Readonly<Record<number, ErrorFactory<string>>> = {
  401: Errors.unauthorized,
  403: Errors.forbidden,
  404: Errors.notFound,
  409: Errors.conflict,
  410: Errors.notFound,
  412: Errors.conflict,
  422: Errors.domain,
  429: Errors.rateLimit,
  502: Errors.serviceUnavailable,
  503: Errors.serviceUnavailable,
  504: Errors.serviceUnavailable,
};

/**
 * Converts problem details back into the original error. For any other body, returns an error whose kind
 * matches the response status. The `type` and extension members of another server's problem become `metadata`.
 */
export function fromProblem(
  body: unknown,
  response?: { readonly status: number; readonly headers: Headers },
): AppError {
  const problem = isPlainObject(body) ? body : {};
  const status = toErrorStatus(response?.status ?? problem.status);
  if (problem.kind === 'combined' && Array.isArray(problem.problems) && problem.problems.length) {
    const members = problem.problems.map((member: unknown) => (isPlainObject(member) ? member : {}));
    const combined = combineErrors(
      members.map((member) => toError(member, toErrorStatus(member.status))),
    ) as BaseError;
    if (combined.status === status) return combined as AppError;
  }
  return toError(problem, status, response?.headers) as AppError;
}

/** An error of the kind that corresponds to a status. */
export function errorForStatus(status: number, detail: string, options?: AppErrorOptions): BaseError {
  const make = BY_STATUS[status] ?? (status >= 500 ? Errors.unexpected : Errors.badRequest);
  return make(detail, { ...options, status });
}

function toError(problem: Json, status: number, headers?: Headers): BaseError {
  const kind = asString(problem.kind);
  const code = asString(problem.code);
  // Other servers use these member names too, with other meanings and units.
  const isOwn =
    kind !== undefined && code !== undefined && !['', 'combined', 'success', 'failure'].includes(kind);
  const detail =
    asString(problem.detail) ??
    asString(problem.title) ??
    `The server answered ${status} ${statusTitle(status)}.`;
  const fieldErrors = (isOwn ? issuesOf(problem.issues) : undefined) ?? fieldErrorsOf(problem.errors);
  const isValidation = isOwn ? kind === 'validation' : fieldErrors && (status === 400 || status === 422);
  const used = [
    ...(isOwn ? OWN_MEMBERS : code === undefined ? [] : ['code']),
    ...(isValidation ? ['errors'] : []),
  ];
  const extensions = isProblem(problem, headers) ? extensionsOf(problem, used) : undefined;
  const metadata = isOwn && isPlainObject(problem.metadata) ? problem.metadata : undefined;
  const options: AppErrorOptions = {
    code,
    status,
    instance: asString(problem.instance),
    metadata: extensions ? { ...extensions, ...metadata } : metadata,
    retryAfter: (isOwn ? toWait(problem.retryAfter) : undefined) ?? (headers && waitOf(headers)),
  };
  if (isValidation) return new ValidationError(fieldErrors ?? [{ field: '', details: [detail] }], options);
  return isOwn
    ? new BaseError(kind, { code, status }, detail, options)
    : errorForStatus(status, detail, options);
}

/** Many servers send problem details as plain `application/json`. */
function isProblem({ type, title, status }: Json, headers: Headers | undefined): boolean {
  if (!headers || mediaTypeOf(headers).type === PROBLEM_TYPE) return true;
  return typeof type === 'string' || (typeof title === 'string' && typeof status === 'number');
}

/** The members that the error has no property for. */
function extensionsOf(problem: Json, used: readonly string[]): Json | undefined {
  const members = Object.entries(problem).filter(([name, value]) =>
    name === 'type'
      ? typeof value === 'string' && value !== 'about:blank'
      : !STANDARD_MEMBERS.includes(name) && !used.includes(name),
  );
  return members.length ? Object.fromEntries(members) : undefined;
}

function issuesOf(issues: unknown): FieldIssue[] | undefined {
  return Array.isArray(issues) && issues.length && issues.every(isIssue) ? issues : undefined;
}

function isIssue(issue: unknown): issue is FieldIssue {
  return (
    isPlainObject(issue) &&
    !('details' in issue) &&
    [issue.field, issue.code, issue.detail].every((member) => typeof member === 'string') &&
    ['undefined', 'string', 'number'].includes(typeof issue.limit)
  );
}

function fieldErrorsOf(errors: unknown): FieldError[] | undefined {
  if (!isPlainObject(errors)) return undefined;
  const fieldErrors = Object.entries(errors)
    .map(([field, details]) => ({
      field,
      details: [details].flat().filter((text) => typeof text === 'string'),
    }))
    .filter(({ details }) => details.length);
  return fieldErrors.length ? fieldErrors : undefined;
}

/** `Retry-After` holds seconds or a date. A date is measured by the server's own clock. */
function waitOf(headers: Headers): number | undefined {
  const text = headers.get('retry-after') ?? '';
  if (/^\d+(\.\d+)?$/.test(text)) return toWait(Number(text) * 1000);
  return toWait(Math.max(0, parseHttpDate(text) - (parseHttpDate(headers.get('date') ?? '') || Date.now())));
}

/** Reads the three formats of RFC 9110. The asctime format names no zone, but is in GMT like the others. */
function parseHttpDate(text: string): number {
  if (/^[a-z]{3} [a-z]{3} +\d\d? \d\d:\d\d:\d\d \d{4}$/i.test(text)) return Date.parse(`${text} GMT`);
  return /(GMT|UTC|[+-]\d{4})$/.test(text) ? Date.parse(text) : NaN;
}

function toWait(value: unknown): number | undefined {
  return isDelay(value) ? value : undefined;
}

function toErrorStatus(status: unknown): number {
  return isStatus(status) ? status : 500;
}

function asString(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}
