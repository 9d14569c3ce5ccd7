import { defineRule } from '../define-rule.ts';
import { subjectOf } from '../syntax.ts';
import { needlessParse } from './prefer-create.ts';

export const noUnwrap = defineRule({
  type: 'problem',
  description: 'Outside tests, a failure is handled or returned, and not thrown by unwrap.',
  messages: {
    unwrap: 'unwrap turns a failure into a throw. Outside tests, return the Result, or use match or valueOr.',
  },
  create: ({ types, report }) => ({
    CallExpression(node) {
      const operator = subjectOf(node.callee, 'unwrap') && types.operatorOf(node);
      if (operator && !needlessParse(node, types)) report({ node: operator.method, messageId: 'unwrap' });
    },
  }),
});
