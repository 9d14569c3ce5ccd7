import { defineFixture, related } from 'trellis-kit/fixtures';
import { EmailAddress } from 'trellis-kit/primitives';
import { Customer } from '../domain/customer.ts';
import { Order } from '../domain/order.ts';
import { Product } from '../domain/product.ts';
import { CustomerId, Name, Price, Quantity, Reference, Sku, Stock } from '../domain/values.ts';

export const aCustomer = defineFixture(
  { id: CustomerId, name: Name, email: EmailAddress },
  Customer.register,
);

export const aProduct = defineFixture({ sku: Sku, price: Price, stock: Stock }, Product.create);

export const anOrder = defineFixture(
  { reference: Reference, customerId: related(aCustomer) },
  Order.draft,
).withTraits({
  withLine: (order, product: Product = aProduct.build(), quantity: number = 1) =>
    order.addLine({ productId: product.id, price: product.price, quantity: Quantity.create(quantity) }),
  submitted: (order) => order.submit(),
});
