export { BearerVerifier, type BearerOptions, type Claims, type ClaimsSource } from './bearer-verifier.ts';
export { CachingActorProvider } from './caching-actor-provider.ts';
export { ClaimsActorProvider, type ClaimsActorOptions } from './claims-actor-provider.ts';
export { DevelopmentActorProvider, type DevelopmentActorOptions } from './development-actor-provider.ts';
export { EntraActorProvider } from './entra-actor-provider.ts';
export { toProblem, type Problem } from './problem.ts';
export { currentRequest, withRequest, type RequestContext } from './request-scope.ts';
export { decodeTestActor, encodeTestActor } from './test-actor-header.ts';
export { toResponse, type ResponseOptions } from './to-response.ts';
