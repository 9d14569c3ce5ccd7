// What must hold for the bank. checks.test.ts runs these, and ../planted-bugs.test.ts shows what they find.
import { Specification } from 'trellis-kit';
import { FakeStore } from 'trellis-kit/fakes';
import { defineFixture, related } from 'trellis-kit/fixtures';
import {
  arbitrary,
  checkFaults,
  checkInvariants,
  checkRaces,
  type CheckOptions,
  type Stage,
} from 'trellis-kit/property-tests';
import { Account, Amount, Day, Holder, HolderId, lifecycle, models } from './account.ts';
import { Bank, MOST_ACCOUNTS } from './bank.ts';

const aHolder = defineFixture({ id: HolderId }, ({ id }) => new Holder(id));
const anAccount = defineFixture({ holderId: related(aHolder) }, ({ holderId }) => new Account(holderId));

const cents = ({ amount }: { amount: string }): number => Math.round(Number(amount) * 100);
const [monday, tuesday] = [Day.create('2026-01-05'), Day.create('2026-01-06')];

export function checkAccount(options?: CheckOptions): Promise<void> {
  return checkInvariants(
    {
      create: anAccount,
      commands: {
        deposit: { input: Amount, run: (account, amount) => account.deposit(amount) },
        withdraw: {
          input: { amount: Amount, day: [monday, tuesday] },
          run: (account, { amount, day }) => account.withdraw(amount, day),
        },
        freeze: { run: (account) => account.fire('freeze') },
        thaw: { run: (account) => account.fire('thaw') },
        close: { run: (account) => account.fire('close') },
      },
      stateMachine: { machine: lifecycle, current: (account) => account.status },
      referenceModel: {
        create: () => ({ balance: 0, isFrozen: false, isClosed: false, day: '', drawn: 0 }),
        commands: {
          deposit: { next: (model, amount) => ({ ...model, balance: model.balance + cents(amount) }) },
          withdraw: {
            accepts: (model, { amount, day }) =>
              !model.isFrozen &&
              !model.isClosed &&
              cents(amount) <=
                Math.min(model.balance + 10_000, 50_000 - (model.day === day.value ? model.drawn : 0)),
            next: (model, { amount, day }) => ({
              ...model,
              balance: model.balance - cents(amount),
              day: day.value,
              drawn: cents(amount) + (model.day === day.value ? model.drawn : 0),
            }),
          },
          freeze: { next: (model) => ({ ...model, isFrozen: true }) },
          thaw: { next: (model) => ({ ...model, isFrozen: false }) },
          close: { next: (model) => ({ ...model, isClosed: true }) },
        },
        matches: (account, model) => cents(account.balance) === model.balance,
      },
      invariants: {
        'a closed account is empty': ({ status, balance }) => !status.is('Closed') || balance.isZero,
      },
      saveTo: () => new FakeStore(models),
    },
    options,
  );
}

async function threeAccounts({ store, clock, input: amount }: Stage<Amount>) {
  const [a, b, c] = [
    await anAccount.saveTo(store),
    await anAccount.saveTo(store),
    await anAccount.saveTo(store),
  ];
  const total = async () =>
    (await store.repository(Account).find()).reduce((sum, { balance }) => sum + cents(balance), 0);
  return { bank: new Bank(store, clock), a: a.id, b: b.id, c: c.id, amount, total };
}

const amounts = arbitrary(Amount, { min: '0.02', max: 120 });

export function checkConservation(options?: CheckOptions): Promise<void> {
  return checkRaces(
    {
      models,
      input: amounts,
      arrange: threeAccounts,
      useCases: {
        'a pays b and c': ({ bank, a, b, c, amount }) => bank.transfer({ from: a, to: [b, c], amount }),
        'b pays a': ({ bank, a, b, amount }) => bank.transfer({ from: b, to: [a], amount }),
      },
      invariants: { 'money is conserved': async ({ total }) => (await total()) === 0 },
    },
    options,
  );
}

export function checkTransfer(options?: CheckOptions): Promise<void> {
  return checkFaults(
    {
      models,
      input: amounts,
      arrange: threeAccounts,
      useCase: ({ bank, a, b, amount }) => bank.transfer({ from: a, to: [b], amount }),
    },
    options,
  );
}

export function checkOpening(options?: CheckOptions): Promise<void> {
  return checkRaces(
    {
      models,
      arrange: async ({ store, clock }) => ({
        store,
        bank: new Bank(store, clock),
        holderId: (await anAccount.saveTo(store)).holderId,
      }),
      useCases: {
        'in the app': ({ bank, holderId }) => bank.openAccount(holderId),
        'at the counter': ({ bank, holderId }) => bank.openAccount(holderId),
      },
      invariants: {
        'a holder keeps to the limit': async ({ store, holderId }) =>
          (await store.repository(Account).count(Specification.where<Account>({ holderId }))) <=
          MOST_ACCOUNTS,
      },
    },
    options,
  );
}
