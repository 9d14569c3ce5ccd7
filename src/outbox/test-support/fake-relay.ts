import { FakeClock, FakeLogger, FakeStore } from 'trellis-kit/fakes';
import type { OutboxHandler, RelayOptions } from 'trellis-kit/outbox';
import { onTestFinished, vi } from 'vitest';
import { models, outbox } from './accounts.ts';

type Deposited = { type: 'Deposited'; amount: number };

/** A relay on a new fake store. `respond` decides how each attempt ends. */
export function setUp(
  respond: OutboxHandler<Deposited> = () => {},
  options?: Partial<RelayOptions<Deposited>>,
) {
  const [clock, logger] = [new FakeClock(), new FakeLogger()];
  const store = new FakeStore(models, { clock });
  const handler = vi.fn(respond);
  const relay = outbox.relay({ store, clock, logger, handlers: { Deposited: handler }, ...options });
  function start() {
    const stop = new AbortController();
    onTestFinished(() => stop.abort());
    return { stop, running: relay.run({ signal: stop.signal }) };
  }
  return { clock, logger, store, handler, relay, start };
}
