import type { TSESLint } from '@typescript-eslint/utils';
import { defineRule } from '../define-rule.ts';
import { subjectOf } from '../syntax.ts';

export const noNestedResult = defineRule({
  type: 'problem',
  description: 'A Result must not hold a Result, nor a Maybe a Maybe.',
  hasSuggestions: true,
  messages: {
    map: 'This callback gives a {{kind}}, so map makes a {{kind}} in a {{kind}}. Use bind.',
    wrapped: 'This is a {{kind}} already. Wrapped in another, it always looks fine.',
    useBind: 'Use bind.',
    unwrap: 'Leave out the outer one.',
  },
  create: ({ types, report, operand }) => ({
    CallExpression(node) {
      const [argument] = node.arguments;
      if (!argument) return;
      const step = types.stepOf(node);
      if (step?.name === 'map') {
        const given = types.returnOf(argument);
        const kind = step.kind === 'AsyncResult' ? types.awaitedKindOf(given) : types.kindOfType(given);
        if (kind !== step.kind.replace('Async', '')) return;
        report({
          node: step.method,
          messageId: 'map',
          data: { kind },
          suggest: [{ messageId: 'useBind', fix: (fixer) => fixer.replaceText(step.method, 'bind') }],
        });
      } else if (
        subjectOf(node.callee, 'success', 'some', 'from') &&
        types.moduleCalledBy(node)?.startsWith('trellis-kit/src/result/')
      ) {
        const kind = types.kindOf(argument);
        if (!kind || kind === 'AsyncResult' || kind !== types.kindOf(node)) return;
        const suggest = types.isNullable(argument)
          ? []
          : [
              {
                messageId: 'unwrap' as const,
                fix: (fixer: TSESLint.RuleFixer) => fixer.replaceText(node, operand(argument)),
              },
            ];
        report({ node, messageId: 'wrapped', data: { kind }, suggest });
      }
    },
  }),
});
