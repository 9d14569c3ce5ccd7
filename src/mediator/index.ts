export { transactional, type Behaviour, type BehaviourContext, type InnerError } from './behaviour.ts';
export { byId } from './by-id.ts';
export { defineCommand, defineQuery } from './define-message.ts';
export { Mediator, type MediatorOptions, type MediatorServices } from './mediator.ts';
export type { Handler, HandlerContext, Message, MessageContext, MessageDefinition } from './message-types.ts';
export type { PipelineError } from './pipeline.ts';
