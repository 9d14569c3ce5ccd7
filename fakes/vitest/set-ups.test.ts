import { createTest } from 'trellis-kit/fakes/vitest';
import { afterEach, beforeEach, describe, expect, vi } from 'vitest';
import { nodeRequest } from '../msw/node-request.sample.ts';
import { realService } from '../msw/real-service.sample.ts';

const { url } = await realService();
const test = createTest();

// First, since the stubs are loaded by the first test that asks for them.
describe('under fake timers', () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  test('the stubs load, answer and end', () =>
    test.withFixtures(async ({ http }) => {
      http.get(url, 202);
      expect([(await fetch(url)).status, (await nodeRequest(url)).status]).toEqual([202, 202]);
    }));
});
