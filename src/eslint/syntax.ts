import type { TSESTree } from '@typescript-eslint/utils';

const FUNCTIONS = ['ArrowFunctionExpression', 'FunctionExpression', 'FunctionDeclaration'];

export function enclosingFunction(node: TSESTree.Node): TSESTree.FunctionLike | undefined {
  let { parent } = node;
  while (parent && !FUNCTIONS.includes(parent.type)) ({ parent } = parent);
  return (parent ?? undefined) as TSESTree.FunctionLike | undefined;
}

export function canAwait(node: TSESTree.Node): boolean {
  return enclosingFunction(node)?.async ?? true;
}

/** The expressions whose values a statement throws away. */
export function droppedBy(expression: TSESTree.Expression): TSESTree.Expression[] {
  switch (expression.type) {
    case 'ConditionalExpression':
      return [expression.consequent, expression.alternate].flatMap(droppedBy);
    case 'LogicalExpression':
      return droppedBy(expression.right);
    case 'SequenceExpression':
      return expression.expressions.flatMap(droppedBy);
    case 'ChainExpression':
      return [expression.expression];
    case 'AssignmentExpression':
      return [];
    default:
      return [expression];
  }
}

/** `subject` in `subject.name`. */
export function subjectOf(
  node: TSESTree.Node | null | undefined,
  ...names: readonly string[]
): TSESTree.Expression | undefined {
  const isMatch =
    node?.type === 'MemberExpression' &&
    !node.computed &&
    node.property.type === 'Identifier' &&
    names.includes(node.property.name);
  return isMatch ? node.object : undefined;
}

/** The one statement of a branch, with or without braces. */
export function soleStatement(node: TSESTree.Statement): TSESTree.Statement | undefined {
  if (node.type !== 'BlockStatement') return node;
  return node.body.length === 1 ? node.body[0] : undefined;
}
