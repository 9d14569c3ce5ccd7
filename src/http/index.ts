export {
  BearerVerifier,
  type BearerVerifierOptions,
  type Claims,
  type ClaimsSource,
} from './bearer-verifier.ts';
export { bindRequest, type Binding, type BindOptions, type Bound } from './bind.ts';
export { CachingActorProvider } from './caching-actor-provider.ts';
export { ClaimsActorProvider, type ClaimsActorProviderOptions } from './claims-actor-provider.ts';
export type { CallOptions, HttpClientOptions, StatusHandlers } from './client-types.ts';
export {
  DevelopmentActorProvider,
  type DevelopmentActorProviderOptions,
} from './development-actor-provider.ts';
export type { Endpoint, EndpointInput } from './endpoint.ts';
export { EntraActorProvider } from './entra-actor-provider.ts';
export type { RequestScopeOptions } from './exchange.ts';
export { fromProblem } from './from-problem.ts';
export { HttpClient } from './http-client.ts';
export type { Problem } from './problem.ts';
export { toProblem } from './to-problem.ts';
export { currentRequest, withRequest, type RequestContext } from './request-scope.ts';
export { decodeTestActor, encodeTestActor } from './test-actor-header.ts';
export { toResponse, type ResponseOptions } from './to-response.ts';
