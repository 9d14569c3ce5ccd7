export type {
  CompositeRules,
  DateRules,
  DecimalRules,
  Declaration,
  EnumRules,
  IntRules,
  ListRules,
  MoneyJson,
  MoneyRules,
  StringRules,
  UlidRules,
  UuidRules,
} from './declaration.ts';
export type { JsonSchema } from './json-schema.ts';
export { listOf, type ListType } from './list-of.ts';
export { optional, type OptionalType } from './optional.ts';
export { RequiredDate, type DateClass, type DateScalar } from './required-date.ts';
export { RequiredDecimal, type DecimalClass, type DecimalScalar } from './required-decimal.ts';
export { RequiredEnum, type EnumClass, type EnumScalar } from './required-enum.ts';
export { RequiredUlid, RequiredUuid, type UlidClass, type UuidClass } from './required-id.ts';
export { RequiredInt, type IntClass } from './required-int.ts';
export { RequiredMoney, type MoneyClass, type MoneyInput, type MoneyValue } from './required-money.ts';
export { RequiredString, type StringClass } from './required-string.ts';
export type { OrderedScalar, Scalar } from './scalar.ts';
export { shape, type ShapeType } from './shape.ts';
export { validate, validateAsync } from './standard-schema.ts';
export { toJsonSchema, type JsonSchemaOptions } from './to-json-schema.ts';
export type { CreateOptions, Fields, Infer, InputOf, Type, TypeLike } from './type.ts';
export type { InstanceOf, Value, ValueClass } from './value-class.ts';
export { ValueObject, type Composite, type CompositeClass } from './value-object.ts';
