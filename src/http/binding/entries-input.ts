import type { Declaration, ListDeclaration } from '../../values/declaration.ts';
import { labelOf, wordsOf } from '../../values/create-declaration.ts';
import { withoutOptional } from '../../values/optional.ts';
import type { Issue, PathStep } from '../../values/parse-context.ts';
import { SentField, type FormEntry } from './sent-field.ts';

interface InputContext {
  readonly issues: Issue[];
  /** In a form, a Boolean is a checkbox, for which a browser sends nothing unless it is ticked. */
  readonly isForm: boolean;
}

const CHECKBOX_VALUES = new Map([
  ...['on', 'true', '1'].map((value) => [value, true] as const),
  ...['off', 'false', '0'].map((value) => [value, false] as const),
]);

const isIndex = (step: string): boolean => /^\d+$/.test(step);

/** Builds nested input from flat entries. Only the declaration says whether `tag=a` is a list. */
export function entriesInput(
  entries: readonly FormEntry[],
  declaration: Declaration,
  context: InputContext,
): unknown {
  const root = SentField.of(entries);
  return declaration.kind === 'schema'
    ? untypedFields(root.children())
    : inputOf(root, declaration, [], context);
}

/** The headers that a declaration names. The field `idempotencyKey` reads `Idempotency-Key`. */
export function headerEntries(headers: Headers, declaration: Declaration): FormEntry[] {
  if (!('fields' in declaration)) return [...headers];
  const sent = new Map(headers);
  return Object.entries(declaration.fields).flatMap(([field, type]): FormEntry[] => {
    const value = sent.get(field.toLowerCase()) ?? sent.get(wordsOf(field).join('-').toLowerCase());
    if (value === undefined) return [];
    if (withoutOptional(type.declaration).kind !== 'list') return [[field, value]];
    // RFC 9110 says to ignore the empty items of a header's list.
    return value.split(',').flatMap((item): FormEntry[] => (item.trim() ? [[field, item.trim()]] : []));
  });
}

function inputOf(
  sent: SentField,
  declaration: Declaration,
  path: PathStep[],
  context: InputContext,
): unknown {
  if (declaration.kind === 'optional' && declaration.isOmittable) {
    // A blank was sent, so it must not pass for an absent field. It clears an optional one.
    return sent.isAbsent ? undefined : (inputOf(sent, declaration.type.declaration, path, context) ?? null);
  }
  if (declaration.kind === 'optional') {
    // A form sends its empty inputs too.
    const isBlank = sent.filledCount === unusedMenus(sent, declaration);
    return isBlank ? undefined : inputOf(sent, declaration.type.declaration, path, context);
  }
  if (declaration.kind === 'list') return listInput(sent, declaration, path, context);
  if ('fields' in declaration && (!path.length || !sent.values.length)) {
    return Object.fromEntries(
      Object.entries(declaration.fields).map(([field, type]) => [
        field,
        inputOf(sent.at(field), type.declaration, [...path, field], context),
      ]),
    );
  }
  const isBoolean = declaration.kind === 'plain' && declaration.of === 'boolean';
  const isTicked = isBoolean && context.isForm ? checkboxState(sent) : undefined;
  if (isTicked !== undefined) return isTicked;
  if (declaration.kind === 'schema' || !sent.values.length) return untyped(sent);
  if (sent.values.length > 1)
    context.issues.push({
      path,
      code: 'repeated',
      message: `${labelOf(String(path.at(-1)))} must be given once.`,
    });
  const [value] = sent.values;
  // What a browser sends for a ticked box.
  return isBoolean && value === 'on' ? true : value;
}

/** Blank items keep their position, because two lists can be the columns of one table. */
function listInput(
  sent: SentField,
  { item }: ListDeclaration,
  path: PathStep[],
  context: InputContext,
): unknown {
  const children = sent.children();
  // An object here is rejected as not being a list. An empty list would hide the mistake.
  if (![...children.keys()].every(isIndex)) return {};
  const values = [...sent.values];
  // Blanks at the end move nothing. If an item is required, they are spare inputs that nobody used.
  if (item.declaration.kind !== 'optional')
    while (values.length && (values.at(-1) ?? '') === '') values.pop();
  return [...values.map((value) => SentField.of([[[], value]])), ...itemsOf(children)].map((field, index) =>
    inputOf(field, item.declaration, [...path, index], context),
  );
}

/** Undefined if no checkbox sends this. Many form libraries send a hidden `false` or `0` under the same name. */
function checkboxState({ values, isAbsent }: SentField): boolean | undefined {
  if (isAbsent) return false;
  const states = values.map((value) =>
    typeof value === 'string' ? CHECKBOX_VALUES.get(value.toLowerCase()) : undefined,
  );
  if (states.length === 1) return states[0];
  return states.length === 2 && states.includes(true) && states.includes(false) ? true : undefined;
}

/** Counts the menus beside a blank input. A menu sends its selection even if the user entered nothing. */
function unusedMenus(sent: SentField, declaration: Declaration): number {
  const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0);
  const inner = withoutOptional(declaration);
  const { input, menu } = inputAndMenuOf(inner) ?? {};
  if (input && menu) {
    const entered = sent.at(input);
    return !entered.isAbsent && !entered.filledCount ? sent.at(menu).filledCount : 0;
  }
  if (inner.kind === 'list')
    return sum([...sent.children().values()].map((item) => unusedMenus(item, inner.item.declaration)));
  if (!('fields' in inner)) return 0;
  return sum(
    Object.entries(inner.fields).map(([name, type]) => unusedMenus(sent.at(name), type.declaration)),
  );
}

/** The fields of a type that a form shows as a text input and a menu. */
function inputAndMenuOf(declaration: Declaration): { input: string; menu: string } | undefined {
  if (declaration.kind === 'money') return { input: 'amount', menu: 'currency' };
  const isPostalCode = declaration.kind === 'composite' && /^(Loose)?PostalCode$/.test(declaration.name);
  return isPostalCode ? { input: 'code', menu: 'country' } : undefined;
}

function itemsOf(children: Map<string, SentField>): SentField[] {
  const items = [...children].map(([index, item]) => ({ index: Number(index), item }));
  return items.sort((left, right) => left.index - right.index).map(({ item }) => item);
}

function untyped(sent: SentField): unknown {
  if (sent.isAbsent) return undefined;
  const children = sent.children();
  if (!children.size) {
    const values = sent.values.filter((value) => value !== undefined);
    return values.length > 1 ? values : values[0];
  }
  if (![...children.keys()].every(isIndex)) return untypedFields(children);
  return itemsOf(children)
    .filter((item) => !item.isAbsent)
    .map(untyped);
}

function untypedFields(children: Map<string, SentField>): object {
  const fields = [...children].filter(([name, child]) => name !== '__proto__' && !child.isAbsent);
  return Object.fromEntries(fields.map(([name, child]) => [name, untyped(child)]));
}
