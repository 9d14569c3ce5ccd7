import {
  AsyncResult,
  Errors,
  type Result,
  Specification,
  type Clock,
  type Repository,
  type Store,
} from 'trellis-kit';
import { Account, Day, Holder, type AccountId, type Amount, type HolderId } from './account.ts';

export const MOST_ACCOUNTS = 2;

/** The amount is shared evenly among the payees. */
export interface Transfer {
  readonly from: AccountId;
  readonly to: readonly AccountId[];
  readonly amount: Amount;
}

export type FraudCheck = (transfer: Transfer) => Promise<Result<void>>;

export class Bank {
  readonly #store: Store;
  readonly #accounts: Repository<Account>;
  readonly #clock: Clock;
  readonly #fraudChecks: readonly FraudCheck[];

  constructor(store: Store, clock: Clock, fraudChecks: readonly FraudCheck[] = []) {
    this.#store = store;
    this.#accounts = store.repository(Account);
    this.#clock = clock;
    this.#fraudChecks = fraudChecks;
  }

  /** The holder is saved though it has not changed: its version then guards the count of its accounts. */
  openAccount(holderId: HolderId): AsyncResult<Account> {
    const holders = this.#store.repository(Holder);
    const hasRoom = async (): Promise<boolean> =>
      (await this.#accounts.count(Specification.where<Account>({ holderId }))) < MOST_ACCOUNTS;
    return this.#store.transaction(() =>
      holders
        .getById(holderId)
        .ensure(hasRoom, Errors.domain(`A holder has ${MOST_ACCOUNTS} accounts at most.`))
        .check((holder) => holders.save(holder))
        .map(() => new Account(holderId))
        .check((account) => this.#accounts.save(account)),
    );
  }

  transfer(transfer: Transfer): AsyncResult<void> {
    return AsyncResult.parallel(this.#fraudChecks.map((check) => check(transfer))).bind(() =>
      this.#store.transaction(() => this.#move(transfer)),
    );
  }

  async #move({ from, to, amount }: Transfer): Promise<Result<void>> {
    const today = Day.create(this.#clock.now().toISOString().slice(0, 10));
    const shares = amount.allocate(to.map(() => 1));
    if (shares.isFailure) return shares;
    let moved = await this.#change(from, (payer) => payer.withdraw(amount, today));
    for (const [index, share] of shares.value.entries())
      if (moved.isSuccess)
        moved = await this.#change(to[index] as AccountId, (payee) => payee.deposit(share));
    return moved;
  }

  #change(id: AccountId, change: (account: Account) => Result<void>): AsyncResult<void> {
    return this.#accounts
      .getById(id)
      .check(change)
      .bind((account) => this.#accounts.save(account));
  }
}
