import { defineRule } from '../define-rule.ts';

const MAKERS = ['trellis-kit/src/result/errors', 'trellis-kit/src/result/validation-error'];

export const noEmptyErrorDetail = defineRule({
  type: 'problem',
  description: 'An error must say what went wrong.',
  messages: { empty: 'This detail is empty. It is what a caller and a log get to read.' },
  create: ({ types, report }) => ({
    CallExpression(node) {
      for (const [index, argument] of node.arguments.entries()) {
        const type = types.typeOf(argument);
        if (!type.isStringLiteral() || type.value.trim()) continue;
        const isDetail = types.signatureOf(node)?.parameters[index]?.name === 'detail';
        if (isDetail && MAKERS.includes(types.moduleCalledBy(node) ?? ''))
          report({ node: argument, messageId: 'empty' });
      }
    },
  }),
});
