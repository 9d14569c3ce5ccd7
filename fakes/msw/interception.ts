import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { nextTurn } from '../next-turn.ts';
import { isCallingApp } from '../test-client/loopback.ts';
import { allowOrigin, allowPreflight, preflightMethodOf } from './cors.ts';
import { setFetchHook, wrapGlobalFetch } from './global-fetch.ts';
import type { StubRequest } from './stub-request.ts';
import type { StubScope } from './stub-scope.ts';
import { stubSlots } from './stub-slot.ts';
import { stubAgents } from './stubbed-agent.ts';
import { stubGlobalDispatcher, urlOf, type DispatchOptions } from './stubbed-dispatcher.ts';
import { fetchWithStubs } from './stubbed-fetch.ts';

// The network is global, so this much is too. All that a test can see lives in its own scope.
const running = new Set<StubScope>();

const UNDICI_REQUESTS = 'undici:request:create';
const SETTLING_TURNS = 3;
const BYPASSED = 'went round the stubs to the network. Send it with the global fetch, looked up at each call';

/** Runs `action` with its requests going to `scope`. Interception lasts while any scope runs. */
export async function intercept<T>(scope: StubScope, action: () => T): Promise<Awaited<T>> {
  installHooks();
  if (!running.size) subscribe(UNDICI_REQUESTS, reportBypass);
  running.add(scope);
  try {
    return await stubSlots.run({ scope }, action);
  } finally {
    // A request that was sent and not awaited needs a moment to arrive.
    for (let turn = 0; turn < SETTLING_TURNS; turn++) await nextTurn();
    scope.end();
    running.delete(scope);
    if (!running.size) unsubscribe(UNDICI_REQUESTS, reportBypass);
  }
}

/**
 * The hooks stay. They are idle outside a scope, and keep work that outlives its test off the network. They do not
 * include an msw server, since closing one would also close the user's own.
 */
function installHooks(): void {
  stubAgents(isAllowed, answer);
  stubGlobalDispatcher(answer, isUnstubbed);
  wrapGlobalFetch();
  setFetchHook((passOn, ...args) => {
    if (isUnstubbed()) return passOn(...args);
    // The app may have called undici's `setGlobalDispatcher` since.
    stubGlobalDispatcher(answer, isUnstubbed);
    return fetchWithStubs({ answer, isAllowed, passOn }, ...args);
  });
}

function answer(request: StubRequest): Promise<Response> | undefined {
  const { method, url } = request;
  const scope = stubSlots.getStore()?.scope;
  const intended = preflightMethodOf(request);
  if (intended && !scope?.stubsMethod(method, url))
    return isAllowed(intended, url) ? undefined : Promise.resolve(allowPreflight(request));
  if (isAllowed(method, url)) return undefined;
  if (scope) return scope.answer(request).then((response) => allowOrigin(request, response));
  reportToAll(method, url);
  return Promise.resolve(Response.error());
}

function isAllowed(method: string, url: URL): boolean {
  if (isCallingApp() || !/^https?:$/.test(url.protocol)) return true;
  return stubSlots.getStore()?.scope?.letsThrough(method, url) ?? isUnstubbed();
}

function isUnstubbed(): boolean {
  const slot = stubSlots.getStore();
  return slot ? !slot.scope : !running.size;
}

/** The request cannot be traced to one test, and letting it through could make a test pass by accident. */
function reportToAll(method: string, url: URL): void {
  const problem = 'came from outside any test’s stubs, as from a server that the test client did not call';
  for (const scope of running) scope.report(method, url, problem);
}

/** Notices what no hook can stop: a WebSocket handshake, or a request that undici sends on a dispatcher of its own. */
function reportBypass(message: unknown): void {
  const { method, origin, path } = (message as { request: Required<DispatchOptions> }).request;
  const url = urlOf({ method, origin, path });
  if (!url || isAllowed(method, url)) return;
  const scope = stubSlots.getStore()?.scope;
  if (scope) scope.report(method, url, BYPASSED);
  else reportToAll(method, url);
}
