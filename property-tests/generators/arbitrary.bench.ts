import * as fc from 'fast-check';
import { EmailAddress, Url } from 'trellis-kit/primitives';
import { test } from 'vitest';
import { draw } from '../draw.sample.ts';
import { OrderId } from './declared-types.sample.ts';
import { arbitrary } from './index.ts';

const VALUES = 5000;
const ROUNDS = 7;

/** The median processor time for one value, which other work on the machine disturbs less than elapsed time. */
async function microseconds(source: fc.Arbitrary<unknown>): Promise<string> {
  const rounds: number[] = [];
  while (rounds.length < ROUNDS) {
    const before = process.cpuUsage();
    await draw(source, VALUES);
    const { user, system } = process.cpuUsage(before);
    rounds.push((user + system) / VALUES);
  }
  return `${rounds.sort((left, right) => left - right)[ROUNDS >> 1]?.toFixed(1)} µs`;
}

test('value objects against the bare text of fast-check', { timeout: 600_000 }, async () => {
  for (const [type, bare] of [
    [EmailAddress, fc.emailAddress()],
    [Url, fc.webUrl()],
    [OrderId, fc.uuid()],
  ] as const) {
    console.log(`${type.name}: ${await microseconds(arbitrary(type))}, bare: ${await microseconds(bare)}`);
  }
});
