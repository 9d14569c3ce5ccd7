import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Type } from './type.ts';

/** Your own words for a rule. `required` is for empty input, and `type` for input of the wrong sort or form. */
export type Messages<Rule extends string = never> = {
  readonly [Name in Rule | 'required' | 'type' | 'refine']?: string;
};

/** What every value object can declare. */
export interface CommonRules<Value, Example, Rule extends string> {
  /** The field that errors name. Default: the type's name in camel case. */
  readonly field?: string;
  /** The last rule. Return true to accept, and false or a message to refuse. */
  readonly refine?: (value: Value) => boolean | string;
  /** Valid inputs, for fixtures, generators and JSON Schema. */
  readonly examples?: readonly Example[];
  readonly messages?: Messages<Rule>;
}

/** What every value object that can be read from text can declare. */
export interface ScalarRules<Value, Example, Rule extends string> extends CommonRules<Value, Example, Rule> {
  /** Rewrites text after trimming and before the rules. It must leave its own output as it is. */
  readonly normalize?: (text: string) => string;
}

/** The rules that `RequiredString` takes. */
export interface StringRules extends ScalarRules<string, string, 'minLength' | 'maxLength' | 'pattern'> {
  /** In code points. */
  readonly minLength?: number;
  /** In code points. Without it the limit is 65,536. */
  readonly maxLength?: number;
  readonly pattern?: RegExp;
  /** False keeps the spaces around the text. */
  readonly trim?: boolean;
  /** The JSON Schema `format`. It describes the text and checks nothing. */
  readonly format?: string;
}

/** The rules that `RequiredUuid` takes. */
export interface UuidRules extends ScalarRules<string, string, 'version'> {
  /** Accept and generate this version only. Without it any UUID is accepted, and version 7 is generated. */
  readonly version?: 4 | 7;
}

/** The rules that `RequiredUlid` takes. */
export type UlidRules = ScalarRules<string, string, never>;

/** The rules that `RequiredInt` takes. */
export interface IntRules extends ScalarRules<number, number, 'min' | 'max'> {
  readonly min?: number;
  readonly max?: number;
  /** Treat zero as empty. */
  readonly nonZero?: boolean;
}

/** The rules that `RequiredDecimal` takes. */
export interface DecimalRules extends ScalarRules<
  string,
  string | number,
  'min' | 'max' | 'precision' | 'scale'
> {
  /** The most digits in all, from 1 to 38. */
  readonly precision: number;
  /** The most digits after the point. */
  readonly scale: number;
  readonly min?: string | number;
  readonly max?: string | number;
  /** Treat zero as empty. */
  readonly nonZero?: boolean;
}

/** The rules that `RequiredEnum` takes. */
export type EnumRules<Value extends string = string> = ScalarRules<Value, Value, never>;

/** A distance from the clock's present, in UTC. `{}` is the present itself. */
export interface DateOffset {
  readonly years?: number;
  readonly days?: number;
}

/** The rules that `RequiredDate` takes. */
export interface DateRules extends ScalarRules<string, string, 'min' | 'max' | 'notBefore' | 'notAfter'> {
  /** True for an instant, kept in UTC to the millisecond. Otherwise the value is a calendar day. */
  readonly withTime?: boolean;
  readonly min?: string;
  readonly max?: string;
  /** Judged against the clock, for input only: a stored value always loads. */
  readonly notBefore?: DateOffset;
  /** Judged against the clock, for input only: a stored value always loads. */
  readonly notAfter?: DateOffset;
}

/** Money as JSON. The amount has exactly as many decimal places as the currency. */
export interface MoneyJson {
  readonly amount: string;
  readonly currency: string;
}

/** The rules that `RequiredMoney` takes. */
export interface MoneyRules extends ScalarRules<
  MoneyJson,
  string | MoneyJson,
  'currency' | 'min' | 'max' | 'precision' | 'scale'
> {
  /** Accept this currency only. Input may then leave it out. */
  readonly currency?: string;
  readonly min?: string | number;
  readonly max?: string | number;
  /** Treat zero as empty. */
  readonly nonZero?: boolean;
}

/** The rules that `ValueObject` takes. */
export interface CompositeRules<Value = never, Input = unknown> extends CommonRules<Value, Input, never> {
  /** Rewrites the parsed fields, which are then parsed again. It must leave its own output as it is. */
  readonly normalize?: (fields: Value) => Input;
}

/** The rules that `listOf` takes. */
export interface ListRules {
  /** The fewest items. Default 0. */
  readonly min?: number;
  /** The most items. Default 10,000. */
  readonly max?: number;
  readonly messages?: { readonly [Rule in 'required' | 'type' | 'min' | 'max']?: string };
}

/** What a declaration adds to the rules as they were written. */
export interface Named<Kind extends string> {
  readonly kind: Kind;
  /** The type's identity: `FirstName`. */
  readonly name: string;
  /** The name as messages use it: `First Name`. */
  readonly label: string;
  readonly field: string;
}

export type StringDeclaration = Named<'string'> & StringRules;
export type UuidDeclaration = Named<'uuid'> & UuidRules;
export type UlidDeclaration = Named<'ulid'> & UlidRules;
export type IntDeclaration = Named<'int'> & IntRules;
export type DecimalDeclaration = Named<'decimal'> & DecimalRules;
export type EnumDeclaration = Named<'enum'> & EnumRules & { readonly values: readonly string[] };
export type DateDeclaration = Named<'date'> & DateRules;
export type MoneyDeclaration = Named<'money'> & MoneyRules;
export type CompositeDeclaration = Named<'composite'> &
  CompositeRules & { readonly fields: Readonly<Record<string, Type>> };

export interface ShapeDeclaration {
  readonly kind: 'shape';
  readonly fields: Readonly<Record<string, Type>>;
}

export interface OptionalDeclaration {
  readonly kind: 'optional';
  readonly type: Type;
}

export interface ListDeclaration extends ListRules {
  readonly kind: 'list';
  readonly item: Type;
  readonly min: number;
  readonly max: number;
}

/** `String`, `Number`, `Boolean` or `Date` as a field. */
export interface PlainDeclaration {
  readonly kind: 'plain';
  readonly of: 'string' | 'number' | 'boolean' | 'date';
}

/** Another library's Standard Schema as a field. */
export interface SchemaDeclaration {
  readonly kind: 'schema';
  readonly schema: StandardSchemaV1;
}

/** The declaration of a value object that holds one `value`. */
export type ScalarDeclaration =
  | StringDeclaration
  | UuidDeclaration
  | UlidDeclaration
  | IntDeclaration
  | DecimalDeclaration
  | EnumDeclaration
  | DateDeclaration;

/** The declaration of any value-object class. */
export type ValueDeclaration = ScalarDeclaration | MoneyDeclaration | CompositeDeclaration;

/** A type as data. Its parser, schemas, columns, fixtures and generators all derive from this. */
export type Declaration =
  | ValueDeclaration
  | ShapeDeclaration
  | OptionalDeclaration
  | ListDeclaration
  | PlainDeclaration
  | SchemaDeclaration;
