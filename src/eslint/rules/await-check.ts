import { defineRule } from '../define-rule.ts';
import { canAwait, droppedBy } from '../syntax.ts';

export const awaitCheck = defineRule({
  type: 'problem',
  description: 'A check of the kit, or fc.assert, must be awaited or returned.',
  fixable: 'code',
  messages: {
    notAwaited: 'This check is not awaited, so its test passes whatever it finds. Await it, or return it.',
  },
  create: ({ types, report, text }) => ({
    ExpressionStatement({ expression }) {
      // No check is meant to run unseen, so `void` is no excuse here.
      const isVoid = expression.type === 'UnaryExpression' && expression.operator === 'void';
      for (const node of droppedBy(isVoid ? expression.argument : expression)) {
        if (node.type !== 'CallExpression' || !types.isThenable(types.typeOf(node))) continue;
        const module = types.moduleCalledBy(node) ?? '';
        const name =
          (
            types.signatureOf(node)?.declaration as { name?: { getText(): string } } | undefined
          )?.name?.getText() ?? '';
        const isCheck = module.startsWith('fast-check/')
          ? name === 'assert'
          : module.startsWith('trellis-kit/property-tests/') && name.startsWith('check');
        if (!isCheck) continue;
        const isWhole = isVoid && expression.argument === node;
        report({
          node,
          messageId: 'notAwaited',
          fix: (fixer) =>
            canAwait(node) ? fixer.replaceText(isWhole ? expression : node, `await ${text(node)}`) : null,
        });
      }
    },
  }),
});
