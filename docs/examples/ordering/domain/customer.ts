import { Aggregate } from 'trellis-kit';
import type { EmailAddress } from 'trellis-kit/primitives';
import type { CustomerId, Name } from './values.ts';

export type CustomerEvent = { type: 'CustomerRegistered'; customerId: CustomerId };

export class Customer extends Aggregate<CustomerId, CustomerEvent> {
  readonly name: Name;
  readonly email: EmailAddress;

  private constructor(id: CustomerId, name: Name, email: EmailAddress) {
    super(id);
    this.name = name;
    this.email = email;
    this.raise({ type: 'CustomerRegistered', customerId: id });
  }

  static register(this: void, input: { id: CustomerId; name: Name; email: EmailAddress }): Customer {
    return new Customer(input.id, input.name, input.email);
  }
}
