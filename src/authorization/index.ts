export type { ActorProvider, ActorProviderLike } from './actor-provider.ts';
export { Actor, ActorAttributes, type ActorInit } from './actor.ts';
