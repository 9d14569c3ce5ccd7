import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import { isResponse } from '../../src/runtime/response.ts';
import { show } from '../../src/runtime/show.ts';
import { nodeHttp, nodeNet } from '../node-network.ts';
import { sendOverLoopback } from './loopback.ts';
import type { RawRequest, RawResponse } from './raw-message.ts';

export type FetchHandler = (request: Request) => Response | PromiseLike<Response>;
export type Listener = (request: IncomingMessage, response: ServerResponse) => unknown;

/**
 * An app that the test client can call: a fetch handler, an object with a `fetch` method (Hono), a request
 * listener (Express), a Node server or a Fastify app.
 */
export type TestApp =
  | FetchHandler
  | { readonly fetch: FetchHandler }
  | Listener
  | Server
  | { readonly server: Server; ready(): PromiseLike<unknown> };

export type Transport = (request: RawRequest) => Promise<RawResponse>;

/** The way in to an app. A function that declares two parameters or more is taken for a request listener. */
export function transportTo(app: TestApp): Transport {
  if (typeof app === 'function') {
    return app.length >= 2
      ? (request) => callListener(app as Listener, request)
      : (request) => callHandler(app as FetchHandler, request);
  }
  const parts = (app ?? {}) as {
    fetch?: FetchHandler;
    server?: unknown;
    ready?: () => unknown;
    then?: unknown;
  };
  const server = parts.server ?? app;
  if (server instanceof nodeHttp().Server) {
    return async (request) => {
      await parts.ready?.();
      return sendOverLoopback(server as Server, request);
    };
  }
  if (typeof parts.fetch === 'function') return (request) => callHandler(parts.fetch!.bind(app), request);
  if (server instanceof nodeNet().Server)
    throw new TypeError('createTestClient speaks plain HTTP/1.1. Give it the app without TLS or HTTP/2.');
  const found = typeof parts.then === 'function' ? 'a promise: await it' : show(app);
  throw new TypeError(
    `createTestClient needs a fetch handler, a request listener, a Node server, or a Hono, Express or Fastify app, not ${found}.`,
  );
}

const ARITY_HINT =
  'A function with two parameters is taken for a (request, response) listener, and any other for a fetch handler. Pass { fetch: handler } or createServer(listener) to say which it is.';

async function callHandler(handler: FetchHandler, raw: RawRequest): Promise<RawResponse> {
  const { request } = raw;
  if (!request.headers.has('host')) request.headers.set('host', new URL(request.url).host);
  const response: unknown = await handler(request);
  if (!isResponse(response) || !response.status)
    throw new TypeError(`The app must give a Response, but gave ${show(response)}. ${ARITY_HINT}`);
  const { status, statusText, headers } = response;
  const reader = response.body?.getReader();
  const cancel = (): void => void reader?.cancel(raw.signal.reason).catch(() => undefined);
  if (request.method === 'HEAD' || raw.signal.aborted) cancel();
  else raw.signal.addEventListener('abort', cancel);
  return { status, statusText, headers: new Headers(headers), chunks: chunksOf(reader) };
}

async function* chunksOf(
  reader: ReadableStreamDefaultReader<Uint8Array> | undefined,
): AsyncIterable<Uint8Array> {
  for (let next = await reader?.read(); next && !next.done; next = await reader?.read()) {
    // A copy, since the app may reuse its buffer.
    if (next.value.length) yield Buffer.from(next.value);
  }
}

/** A throw in a bare listener would end the process. Here it fails the request that caused it. */
async function callListener(listener: Listener, request: RawRequest): Promise<RawResponse> {
  const faults: unknown[] = [];
  async function listen(incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
    if ((await listener(incoming, outgoing)) instanceof Response)
      throw new TypeError(`The app gave a Response, but was called as a listener. ${ARITY_HINT}`);
  }
  let isOver = false;
  const server = nodeHttp().createServer((incoming, outgoing) => {
    void listen(incoming, outgoing).catch((thrown: unknown) => {
      // With no request left to fail, it goes to the test runner as an unhandled rejection.
      if (isOver) throw thrown;
      faults.push(thrown);
      outgoing.destroy();
    });
  });
  function finish(): void {
    isOver = true;
    if (faults.length) throw faults[0];
  }
  async function* thenFinish(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
    try {
      yield* chunks;
    } finally {
      finish();
    }
  }
  request.signal.addEventListener('abort', () => (isOver = true));
  try {
    const response = await sendOverLoopback(server, request);
    // A caller that never reads the body must still see a failure that is known already.
    if (faults.length) await process.getBuiltinModule('node:stream/consumers').buffer(response.chunks);
    if (faults.length) finish();
    return { ...response, chunks: thenFinish(response.chunks) };
  } catch (thrown) {
    finish();
    throw thrown;
  }
}
