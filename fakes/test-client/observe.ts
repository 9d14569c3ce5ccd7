import { ContextVariable } from '../../src/runtime/context-variable.ts';
import { currentCaller } from '../effects.ts';

const isServing = new ContextVariable<true>();

/** Runs the server's side of a request. What it receives from other services is not the use case's own response. */
export function whileServing<T>(serve: () => T): T {
  return isServing.run(true, serve);
}

/** Lets a check see a response to its use case, even if the use case does not return it. */
export function observe<T extends { readonly status: number }>(
  { method, url }: Request,
  send: () => Promise<T>,
): Promise<T> {
  const caller = currentCaller.get();
  if (!caller?.isUseCase || isServing.get()) return send();
  return caller.observeResponse(method, new URL(url).pathname, () => whileServing(send));
}
