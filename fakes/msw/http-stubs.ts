import type { Awaitable } from '../../src/result/async-result.ts';
import { systemClock, type Clock } from '../../src/runtime/clock.ts';
import { show } from '../../src/runtime/show.ts';
import { intercept } from './interception.ts';
import type { RecordedRequest, Reply } from './reply.ts';
import { Route, type UrlPattern } from './route.ts';
import { StubScope } from './stub-scope.ts';
import { RouteStub, type Stub } from './stub.ts';

/** Stubs a route. The replies are given in turn, and the last repeats. The newest stub that matches answers. */
export type StubRoute = (url: UrlPattern, ...replies: [Reply, ...Reply[]]) => Stub;

/** The HTTP stubs of one test. */
export interface HttpStubs {
  readonly get: StubRoute;
  readonly post: StubRoute;
  readonly put: StubRoute;
  readonly patch: StubRoute;
  readonly delete: StubRoute;
  readonly head: StubRoute;
  readonly options: StubRoute;
  /** Stubs every method. */
  readonly all: StubRoute;
  /** The requests that reached any stub, oldest first. Each read gives a new list. */
  readonly requests: readonly RecordedRequest[];
  /** Lets requests that match, and that no stub answers, go to the real network. */
  passThrough(url: UrlPattern): void;
  /** Throws now if a request went unanswered. Each is reported once, and the rest when the stubs end. */
  verify(): void;
}

/** The last argument of `withHttpStubs`. */
export interface HttpStubsOptions {
  /** What `Reply.after` waits on. Default: the real time. */
  readonly clock?: Clock | undefined;
}

/**
 * Runs `action` with HTTP stubs that only it, and all that it starts, can see. It rejects if a request had no
 * stub, even when the code that sent it caught the error.
 */
export async function withHttpStubs<T>(
  action: (http: HttpStubs) => Awaitable<T>,
  { clock = systemClock }: HttpStubsOptions = {},
): Promise<T> {
  if (typeof action !== 'function')
    throw new TypeError(
      `withHttpStubs needs a function to run, such as async (http) => { … }, not ${show(action)}.`,
    );
  const scope = new StubScope(clock);
  const http = stubsOf(scope);
  const value = await intercept(scope, () => action(http)).catch((thrown: unknown) => {
    // A missing stub is the likely reason for the failure, so it is told first.
    throw scope.takeError(thrown) ?? thrown;
  });
  http.verify();
  return value;
}

function stubsOf(scope: StubScope): HttpStubs {
  function routeOf(method: string, url: UrlPattern): Route {
    if (!scope.isOver) return new Route(method, url);
    throw new Error('These HTTP stubs have ended. Add stubs inside withHttpStubs, and await it.');
  }
  const stubbing =
    (method: string): StubRoute =>
    (url, ...replies) => {
      const stub = new RouteStub(routeOf(method, url), replies);
      scope.stubs.push(stub);
      return stub;
    };
  return {
    get: stubbing('GET'),
    post: stubbing('POST'),
    put: stubbing('PUT'),
    patch: stubbing('PATCH'),
    delete: stubbing('DELETE'),
    head: stubbing('HEAD'),
    options: stubbing('OPTIONS'),
    all: stubbing('ALL'),
    get requests() {
      return [...scope.requests];
    },
    passThrough: (url) => void scope.passes.push(routeOf('ALL', url)),
    verify() {
      const error = scope.takeError();
      if (error) throw error;
    },
  };
}
