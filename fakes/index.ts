export { FakeClock } from './fake-clock.ts';
export { FakeLogger, type LogEntry } from './fake-logger.ts';
export { TestActorProvider } from './test-actor-provider.ts';
