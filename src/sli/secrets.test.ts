import { RequiredString, Result } from 'trellis-kit';
import { FakeClock, FakeLogger } from 'trellis-kit/fakes';
import { SlaProcessor } from 'trellis-kit/sli';
import { expect, test } from 'vitest';
import { indicator } from './test-support/indicator.ts';

class ApiKey extends RequiredString('ApiKey', { secret: true }) {}
const [key, otherKey] = [ApiKey.create('hunter2'), ApiKey.create('hunter3')];

test('a secret is not exported as a customer or as an attribute', () => {
  const { sli, telemetry } = indicator();
  sli.measure('Pay', () => Result.success(), { customerResourceId: key, attributes: { key } });
  expect(telemetry.measurements()).toMatchObject([
    { attributes: { CustomerResourceId: '[secret]', key: '[secret]' } },
  ]);
});

test('a secret correlation ID pairs a response with its request, and is not logged', () => {
  const [clock, logger] = [new FakeClock(), new FakeLogger()];
  using processor = new SlaProcessor({ slas: { Place: { Placed: 500 } }, clock, logger });
  processor.request('Place', key);
  processor.response('Placed', otherKey);
  expect(processor.pending).toBe(1);
  processor.response('Placed', key);
  expect(logger.entries).toMatchObject([{ fields: { correlationId: expect.stringMatching(/^sha256:/) } }]);
});
