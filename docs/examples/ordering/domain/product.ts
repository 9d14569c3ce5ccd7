import { Aggregate, Errors, Result } from 'trellis-kit';
import { ProductId, Stock, type Price, type Quantity, type Sku } from './values.ts';

export type ProductEvent = { type: 'StockChanged'; productId: ProductId; change: number };

export class Product extends Aggregate<ProductId, ProductEvent> {
  readonly sku: Sku;
  readonly price: Price;
  stock: Stock;

  private constructor(sku: Sku, price: Price, stock: Stock) {
    super(ProductId.generate());
    this.sku = sku;
    this.price = price;
    this.stock = stock;
  }

  static create(this: void, input: { sku: Sku; price: Price; stock: Stock }): Product {
    return new Product(input.sku, input.price, input.stock);
  }

  reserve(quantity: Quantity): Result<Product> {
    const short = Errors.domain(`There are only ${this.stock.value} of ${this.sku.value}.`, {
      code: 'product.out.of.stock',
    });
    return Result.ensure(quantity.value <= this.stock.value, short).bind(() => this.move(-quantity.value));
  }

  restock(quantity: Quantity): Result<Product> {
    return this.move(quantity.value);
  }

  private move(change: number): Result<Product> {
    return Stock.tryCreate(this.stock.value + change).map((stock) => {
      this.stock = stock;
      this.raise({ type: 'StockChanged', productId: this.id, change });
      return this;
    });
  }
}
