import { checkRaces, type ArrangeContext } from 'trellis-kit/property-tests';
import { expect } from 'vitest';

type Ending<Initial> = (world: { initial: Initial; clock: ArrangeContext['clock'] }) => unknown;

export interface Endings<Initial = unknown> {
  readonly initial?: () => Initial;
  /** The final state if the use cases run one at a time. */
  readonly serial: Ending<Initial>;
  /** The final state if they overlap. Default: `serial`. */
  readonly overlapped?: Ending<Initial>;
}

/** Passes if `checkRaces` takes the two final states for the same. */
export function expectAlike<Initial>({
  initial,
  serial,
  overlapped = serial,
}: Endings<Initial>): Promise<void> {
  const arrange = ({ port, clock }: ArrangeContext) => {
    const calls: string[] = [];
    const value = initial?.() as Initial;
    const record = port('record', (call: string) => Promise.resolve(calls.push(call)));
    return { calls, record, clock, initial: value, value: value as unknown };
  };
  async function useCase(world: ReturnType<typeof arrange>): Promise<void> {
    await world.record('start');
    if ((await world.record('end')) < 4) return;
    world.value = await (world.calls[1] === 'end' ? serial : overlapped)(world);
  }
  return checkRaces(
    { arrange, useCases: { first: useCase, second: useCase }, state: ({ value }) => ({ value }) },
    { seed: 1 },
  );
}

export function expectDifferent<Initial>(endings: Endings<Initial>): Promise<void> {
  return expect(expectAlike(endings)).rejects.toThrow('cannot give this result');
}
