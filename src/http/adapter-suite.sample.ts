import { describe } from 'vitest';
import { actorSuite } from './actor-suite.sample.ts';
import { answerSuite } from './answer-suite.sample.ts';
import { bodySuite } from './body-suite.sample.ts';
import type { StartApp } from './framework.sample.ts';

/** What every adapter must do, on a real server. */
export function adapterSuite(start: StartApp): void {
  describe('answers', () => answerSuite(start));
  describe('binding', () => bodySuite(start));
  describe('actors', () => actorSuite(start));
}
