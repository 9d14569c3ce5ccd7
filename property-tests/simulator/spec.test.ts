import { checkFaults } from 'trellis-kit/property-tests';
import { expect, test } from 'vitest';

const spec = { arrange: () => undefined, useCase: () => undefined };

test('expectedErrors must be a list of classes', () =>
  expect(checkFaults({ ...spec, expectedErrors: ['Conflict'] as never })).rejects.toThrow('expectedErrors'));

test('onReport must be a function', () =>
  expect(checkFaults(spec, { onReport: true as never })).rejects.toThrow(
    'onReport must be a function, not true',
  ));
