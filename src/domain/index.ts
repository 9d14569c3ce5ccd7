export { Aggregate, type DomainEvent, type EventOf, type IdOf } from './aggregate.ts';
export type { Condition } from './condition.ts';
export { Entity } from './entity.ts';
export { Specification } from './specification.ts';
export { defineStateMachine, type StateMachine, type Transition } from './state-machine.ts';
export type { Where } from './where.ts';
