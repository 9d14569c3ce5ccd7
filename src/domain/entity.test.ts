import { expect, it } from 'vitest';
import { Entity, RequiredString } from 'trellis-kit';

class Login extends RequiredString('Login') {}
class Customer<Id> extends Entity<Id> {
  name = '';
}
class Supplier<Id> extends Entity<Id> {}
class KeyCustomer<Id> extends Customer<Id> {}

it('is equal by class and id, whatever its other fields hold', () => {
  const renamed = Object.assign(new Customer(Login.create('ada')), { name: 'Ada' });
  expect(new Customer(Login.create('ada')).equals(renamed)).toBe(true);
  expect(new Customer(Login.create('bob')).equals(renamed)).toBe(false);
});

it('differs from another class with the same id, a subclass too', () => {
  for (const other of [new Supplier(1), new KeyCustomer(1), { id: 1 } as any, null, undefined]) {
    expect(new Customer(1).equals(other)).toBe(false);
  }
});

it('compares an id of several parts by content', () => {
  expect(new Customer({ shop: 1, number: 2 }).equals(new Customer({ shop: 1, number: 2 }))).toBe(true);
  expect(new Customer({ shop: 1, number: 2 }).equals(new Customer({ shop: 1, number: 3 }))).toBe(false);
});

it("compares an id of another library by that id's own equals", () => {
  class ObjectId {
    readonly #hex: string;
    constructor(hex: string) {
      this.#hex = hex;
    }
    equals(other: ObjectId) {
      return this.#hex === other.#hex;
    }
  }
  const customer = (hex: string) => new Customer(new ObjectId(hex));
  expect(customer('a1').equals(customer('a1'))).toBe(true);
  expect(customer('a1').equals(customer('b2'))).toBe(false);
});

it('needs an id, which may be 0', () => {
  expect(new Customer(0).id).toBe(0);
  expect(() => new Customer(undefined)).toThrow('Customer needs an id: pass one to super(id).');
});
