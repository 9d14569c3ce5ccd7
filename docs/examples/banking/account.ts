import {
  Aggregate,
  defineModel,
  defineStateMachine,
  Errors,
  Maybe,
  optional,
  RequiredDate,
  RequiredEnum,
  RequiredMoney,
  RequiredUuid,
  Result,
} from 'trellis-kit';

export class HolderId extends RequiredUuid('HolderId') {}
export class AccountId extends RequiredUuid('AccountId') {}
export class Day extends RequiredDate('Day') {}
export class Amount extends RequiredMoney('Amount', { currency: 'EUR', min: '0.01', max: 1000 }) {}
export class Balance extends RequiredMoney('Balance', { currency: 'EUR' }) {}
export class Status extends RequiredEnum('Status', ['Open', 'Frozen', 'Closed']) {}

const LOWEST_BALANCE = Balance.create(-100);
const DAILY_LIMIT = Balance.create(500);

export const lifecycle = defineStateMachine(Status, {
  initial: 'Open',
  transitions: {
    freeze: { from: 'Open', to: 'Frozen' },
    thaw: { from: 'Frozen', to: 'Open' },
    close: {
      from: 'Open',
      to: 'Closed',
      guard: (balance: Balance) => balance.isZero || 'Only an empty account can be closed.',
    },
  },
});

export class Holder extends Aggregate<HolderId> {}

export class Account extends Aggregate<AccountId, { type: 'Deposited' | 'Withdrawn'; amount: Amount }> {
  readonly holderId: HolderId;
  status = lifecycle.initial;
  balance = Balance.create(0);
  lastWithdrawals: Maybe<{ day: Day; sum: Balance }> = Maybe.none();

  constructor(holderId: HolderId) {
    super(AccountId.generate());
    this.holderId = holderId;
  }

  deposit(amount: Amount): Result<void> {
    return Result.ensure(!this.status.is('Closed'), Errors.domain('The account is closed.'))
      .bind(() => this.balance.add(amount))
      .map((balance) => {
        this.balance = balance;
        this.raise({ type: 'Deposited', amount });
      });
  }

  withdraw(amount: Amount, day: Day): Result<void> {
    const earlier = this.lastWithdrawals.filter((last) => last.day.equals(day)).map(({ sum }) => sum);
    return Result.combine({
      balance: this.balance.subtract(amount),
      sum: earlier.valueOr(Balance.create(0)).add(amount),
    })
      .ensure(() => this.status.is('Open'), Errors.domain('The account is not open.'))
      .ensure(({ sum }) => sum.isLessThanOrEqual(DAILY_LIMIT), Errors.domain('That is over the daily limit.'))
      .ensure(
        ({ balance }) => balance.isGreaterThanOrEqual(LOWEST_BALANCE),
        Errors.domain('That is over the overdraft.'),
      )
      .map(({ balance, sum }) => {
        this.balance = balance;
        this.lastWithdrawals = Maybe.some({ day, sum });
        this.raise({ type: 'Withdrawn', amount });
      });
  }

  fire(trigger: (typeof lifecycle.triggers)[number]): Result<void> {
    return lifecycle.fire(this.status, trigger, this.balance).map((status) => void (this.status = status));
  }
}

const holderModel = defineModel(Holder, { id: HolderId });

export const models = [
  holderModel,
  defineModel(
    Account,
    {
      id: AccountId,
      holderId: HolderId,
      status: Status,
      balance: Balance,
      lastWithdrawals: optional({ day: Day, sum: Balance }),
    },
    { references: { holderId: holderModel } },
  ),
];
