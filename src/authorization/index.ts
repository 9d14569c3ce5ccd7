export type { ActorProvider, ActorProviderLike } from './actor-provider.ts';
export { Actor, ActorAttributes, type ActorInit, type ActorKey } from './actor.ts';
