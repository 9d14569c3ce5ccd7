import type { TSESTree } from '@typescript-eslint/utils';
import { defineRule } from '../define-rule.ts';
import { enclosingFunction } from '../syntax.ts';

export const noThrowInChain = defineRule({
  type: 'problem',
  description: 'A step of a chain must return its failure, and not throw it.',
  messages: {
    thrown:
      'A throw in {{name}} leaves the chain, and is in no error type. Return a failure from bind, check or ensure.',
  },
  create: ({ types, report }) => ({
    ThrowStatement(node) {
      const callback = enclosingFunction(node);
      const step = callback && types.stepOf(callback.parent);
      if (step && !isCaught(node, callback)) report({ node, messageId: 'thrown', data: { name: step.name } });
    },
  }),
});

function isCaught(node: TSESTree.Node, within: TSESTree.Node): boolean {
  const { parent } = node;
  if (node === within || !parent) return false;
  return (
    (parent.type === 'TryStatement' && parent.block === node && parent.handler !== null) ||
    isCaught(parent, within)
  );
}
