import { AsyncResult, type AwaitableResult } from '../../result/async-result.ts';
import type { AppError } from '../../result/error-kinds.ts';
import { Errors } from '../../result/errors.ts';
import { Result } from '../../result/result.ts';
import { isException, isInstanceOf } from '../../runtime/built-ins.ts';
import { systemClock } from '../../runtime/clock.ts';
import { show } from '../../runtime/show.ts';
import { assertDeclaration, assertKnownRules } from '../../values/create-declaration.ts';
import { formatCount } from '../../values/limits.ts';
import { hasSecret } from '../../values/secret.ts';
import { toType } from '../../values/shape.ts';
import type { Call, CallOptions, HttpClientOptions } from './client-types.ts';
import { rootOf, toSearchParams, toUrl } from './client-url.ts';
import { decodeJson, mediaTypeOf } from '../protocol/decode-text.ts';
import { withPlainNumbers } from '../protocol/json-numbers.ts';
import { fromProblem } from './from-problem.ts';
import { followRedirects, privateHeaders, type Outgoing } from './redirects.ts';
import { assertBodyLimit, readBytes } from '../binding/read-bytes.ts';

const CLIENT_KEYS = ['baseUrl', 'headers', 'timeout', 'bodyLimit', 'fetch', 'clock'];
const CALL_KEYS = [
  'route',
  'query',
  'headers',
  'body',
  'form',
  'returns',
  'on',
  'timeout',
  'redirect',
  'signal',
];
const DEFAULT_TIMEOUT = 30_000;
const DEFAULT_BODY_LIMIT = 16 * 1024 * 1024;

type Handlers = Readonly<Record<string, (response: Response, error?: AppError) => AwaitableResult>>;

interface BufferedResponse {
  readonly response: Response;
  readonly bytes: Uint8Array;
}

/**
 * A `fetch` wrapper that returns Results. A call rejects only if the caller aborts it or the call itself is
 * invalid.
 *
 * @example
 * ```ts
 * import { HttpClient } from 'trellis-kit/http';
 * import { Money } from 'trellis-kit/primitives';
 *
 * const client = new HttpClient({ baseUrl: 'https://prices.invalid/v1', timeout: 5000 });
 *
 * const priceOf = (sku: string) => client.get('/prices/:sku', { route: { sku }, returns: Money });
 * ```
 */
export class HttpClient {
  readonly get: Call = this.#caller('GET');
  readonly head: Call = this.#caller('HEAD');
  readonly post: Call = this.#caller('POST');
  readonly put: Call = this.#caller('PUT');
  readonly patch: Call = this.#caller('PATCH');
  readonly delete: Call = this.#caller('DELETE');
  readonly #options: HttpClientOptions;
  readonly #base: URL | undefined;

  constructor(options: HttpClientOptions = {}) {
    assertKnownRules('a client', 'option', options, CLIENT_KEYS);
    assertBodyLimit(options.bodyLimit);
    assertTimeout(options.timeout);
    this.#options = options;
    this.#base = options.baseUrl === undefined ? undefined : toBase(String(options.baseUrl));
  }

  #caller(method: string): Call {
    return ((path: string, call: CallOptions = {}) =>
      AsyncResult.from(this.#send(method, path, call))) as Call;
  }

  async #send(method: string, path: string, call: CallOptions): Promise<Result<unknown, unknown>> {
    assertCallOptions(call);
    const type = 'returns' in call ? toType(call.returns, 'a call', 'what it returns') : undefined;
    const url = toUrl(this.#base, path, call.route, call.query);
    const name = `${method} ${rootOf(url)}`;
    const answer = await this.#exchange(name, url, toInit(method, this.#options, call), call);
    if (answer.isFailure) return answer;

    const { response, bytes } = answer.value;
    const { status, headers } = response;
    const json = () => decodeJson(bytes, mediaTypeOf(headers).charset, type && hasSecret(type.declaration));
    const error =
      status >= 400 ? fromProblem(withPlainNumbers(json().valueOr(undefined)), response) : undefined;
    const handlers = (call.on ?? {}) as Handlers;
    const handler = handlers[status] ?? handlers[`${Math.floor(status / 100)}xx`];
    if (handler) return handler(readable(answer.value), error);
    if (error) return Result.failure(error);
    if (!response.ok)
      return Result.failure(Errors.unexpected(`${name} answered ${status}, which has no handler.`));
    if (!type) return Result.success(readable(answer.value));
    // A validation error, if passed on, would tell this service's own caller that their input was wrong.
    return json()
      .bind((body) => type.tryCreate(body, { clock: this.#options.clock }))
      .mapError((cause) => {
        const reason = !bytes.length
          ? 'The body is empty.'
          : cause.kind === 'validation'
            ? cause.toLine()
            : cause.detail;
        return Errors.unexpected(`${name} answered ${status} with a body that cannot be used. ${reason}`, {
          cause,
        });
      });
  }

  /** Sends the request and reads the whole answer, within the time-out. */
  async #exchange(
    name: string,
    url: URL,
    init: Outgoing,
    { signal, timeout: own }: CallOptions,
  ): Promise<Result<BufferedResponse>> {
    const { clock = systemClock, fetch: send = fetch, bodyLimit = DEFAULT_BODY_LIMIT } = this.#options;
    const timeout = own ?? this.#options.timeout ?? DEFAULT_TIMEOUT;
    signal?.throwIfAborted();
    const over = new AbortController();
    // Built here, so that an invalid call rejects and is not taken for a network failure.
    let request = new Request(url, { ...init, signal: over.signal });
    const sendHop = (to: URL, hop: Outgoing) =>
      send((request = new Request(to, { ...hop, signal: over.signal })));
    const privateNames =
      init.redirect === 'follow' ? privateHeaders(init.headers, new Headers(this.#options.headers)) : [];
    const end = (): void => over.abort();

    async function receive(): Promise<Result<BufferedResponse>> {
      const response = await (privateNames.length
        ? followRedirects(sendHop, url, init, privateNames)
        : send(request));
      const bytes = response.body ? await readBytes(response.body, bodyLimit) : new Uint8Array();
      if (bytes) return Result.success({ response, bytes });
      return Result.failure(
        Errors.unexpected(`${name} answered with a body of more than ${formatCount(bodyLimit)} bytes.`),
      );
    }
    async function timeOut(): Promise<Result<never>> {
      // An endless sleep is not one that every clock can do.
      if (timeout === Infinity)
        await new Promise((_resolve, reject) => over.signal.addEventListener('abort', reject));
      await clock.sleep(timeout, { signal: over.signal });
      return Result.failure(
        Errors.serviceUnavailable(`${name} took more than ${formatCount(timeout)} ms.`, {
          code: 'timeout.error',
        }),
      );
    }

    signal?.addEventListener('abort', end);
    try {
      return await Promise.race([receive(), timeOut()]);
    } catch (cause) {
      signal?.throwIfAborted();
      return Result.failure(Errors.serviceUnavailable(`${name} failed: ${reasonOf(cause)}.`, { cause }));
    } finally {
      signal?.removeEventListener('abort', end);
      end();
      // Node holds a Request only weakly, and one that is collected no longer passes an abort on.
      void request.signal;
    }
  }
}

function toInit(
  method: string,
  client: HttpClientOptions,
  { headers: own, body, form, redirect = 'follow', returns }: CallOptions,
): Outgoing {
  const headers = new Headers(client.headers);
  for (const [name, value] of new Headers(own)) headers.set(name, value);
  if (returns && !headers.has('accept')) headers.set('accept', 'application/json, application/problem+json');
  if (form)
    return { method, headers, redirect, body: form instanceof FormData ? form : toSearchParams(form) };
  if (body === undefined) return { method, headers, redirect };
  if (!headers.has('content-type')) headers.set('content-type', 'application/json');
  return { method, headers, redirect, body: JSON.stringify(body) };
}

/** A copy of the response whose body can still be read, and needs no closing. */
function readable({ response, bytes }: BufferedResponse): Response {
  const { status, statusText, headers, url, redirected } = response;
  const copy = new Response(bytes.length ? bytes : null, { status, statusText, headers });
  return Object.defineProperties(copy, { url: { value: url }, redirected: { value: redirected } });
}

/** Node's `fetch` says only "fetch failed", and keeps the reason in the cause. */
function reasonOf(thrown: unknown): string {
  if (!isException(thrown)) return show(thrown);
  const cause = thrown.cause as NodeJS.ErrnoException | undefined;
  return (cause?.message || cause?.code || thrown.message).replace(/\.$/, '');
}

function toBase(text: string): URL {
  const base = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  assertDeclaration(
    base !== undefined,
    'a client',
    `its baseUrl must start with http:// or https://, but is ${show(text)}`,
  );
  assertDeclaration(
    !base.username && !base.password,
    'a client',
    'its baseUrl holds a password. Send an Authorization header',
  );
  return base;
}

function assertCallOptions(call: CallOptions): void {
  assertKnownRules('a call', 'option', call, CALL_KEYS);
  assertTimeout(call.timeout);
  assertDeclaration(
    call.body === undefined || !call.form,
    'a call',
    'it can have a body or a form, but not both',
  );
  const isBinary = [Blob, FormData, URLSearchParams, ReadableStream, ArrayBuffer].some((type) =>
    isInstanceOf(call.body, type),
  );
  assertDeclaration(
    !isBinary && !ArrayBuffer.isView(call.body),
    'a call',
    'its body is sent as JSON. Use form for fields and files',
  );
  const wrong = Object.keys(call.on ?? {}).find((key) => !/^[2-5](\d\d|xx)$/.test(key));
  assertDeclaration(
    wrong === undefined,
    'a call',
    `${show(wrong)} is not a status such as 404, or a class such as '5xx'`,
  );
}

function assertTimeout(timeout: number | undefined): void {
  if (timeout === undefined || (typeof timeout === 'number' && timeout > 0)) return;
  throw new RangeError(`timeout must be more than 0 milliseconds, or Infinity, not ${show(timeout)}.`);
}
