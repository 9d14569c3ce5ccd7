export { Aggregate, type DomainEvent, type EventOf, type IdOf } from './aggregate.ts';
export { Entity } from './entity.ts';
