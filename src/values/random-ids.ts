import { monotonicFactory } from 'ulid';
import { v4, v7 } from 'uuid';

// One call to getRandomValues costs several times the rest of an id, so its bytes are drawn ahead.
const pool = new Uint8Array(2048);
let used = pool.length;

function randomByte(): number {
  if (used === pool.length) {
    crypto.getRandomValues(pool);
    used = 0;
  }
  return pool[used++] as number;
}

const random = new Uint8Array(16);
let lastTime = -Infinity;
let sequence = 0;

/** Given its random bytes, the library keeps no order, so the counter of RFC 9562, section 6.2, is kept here. */
function nextUuid7(): string {
  for (let index = 0; index < random.length; index++) random[index] = randomByte();
  const now = Date.now();
  if (now > lastTime) {
    lastTime = now;
    // From bytes that the id does not use otherwise. The top bit is clear, which leaves room for 2 billion more ids.
    sequence = new DataView(random.buffer).getUint32(0) >>> 1;
  } else {
    sequence++;
  }
  return v7({ random, msecs: lastTime, seq: sequence });
}

let nextUlid: (() => string) | undefined;

/** Ids from the system's time and randomness. They are in order within one millisecond too. */
export const randomIds = {
  uuid: (version: 4 | 7): string => (version === 4 ? v4() : nextUuid7()),
  ulid: (): string => (nextUlid ??= monotonicFactory(() => randomByte() / 256))(),
};
