import { Errors, Result, type Clock } from 'trellis-kit';
import { createTest } from 'trellis-kit/fakes/vitest';
import 'trellis-kit/matchers/vitest';
import { expect } from 'vitest';
import { Amount, Holder, HolderId, models } from './account.ts';
import { Bank } from './bank.ts';

const test = createTest({ models });

const slowRefusal = (clock: Clock, reason: string) => () =>
  clock.sleep(200).then(() => Result.failure(Errors.domain(reason)));

test('fraud checks run in parallel, and every refusal is told', async ({ store, clock }) => {
  const bank = new Bank(store, clock, [
    slowRefusal(clock, 'The payee is new.'),
    slowRefusal(clock, 'It is night.'),
  ]);
  const holder = new Holder(HolderId.generate());
  await store.repository(Holder).save(holder).unwrap();
  const [from, to] = [await bank.openAccount(holder.id).unwrap(), await bank.openAccount(holder.id).unwrap()];

  const [outcome] = await Promise.all([
    bank.transfer({ from: from.id, to: [to.id], amount: Amount.create(5) }),
    clock.advance(200),
  ]);

  expect(outcome).toBeFailure({
    problems: [Errors.domain('The payee is new.'), Errors.domain('It is night.')],
  });
  expect(store).not.toHavePublished();
});
