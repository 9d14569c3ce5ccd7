import type { TSESLint, TSESTree } from '@typescript-eslint/utils';
import { defineRule } from '../define-rule.ts';
import { canAwait, droppedBy } from '../syntax.ts';

export const noFloatingResult = defineRule({
  type: 'problem',
  description: 'A Result must be used, and an AsyncResult awaited.',
  hasSuggestions: true,
  messages: {
    dropped: 'This Result is dropped, and its failure with it. Return it, check it, or mark it with void.',
    notAwaited: 'This is never awaited, so nothing waits for it or sees its failure.',
    inTap: 'tap drops the Result of its callback, so the chain goes on after a failure. Use check.',
    addAwait: 'Await it.',
    useCheck: 'Use check.',
  },
  create({ types, report }) {
    /** It cannot fail, or the last thing that is done with it is to look at its error. */
    function isHandled(node: TSESTree.Expression): boolean {
      const inner = node.type === 'AwaitExpression' ? node.argument : node;
      if (types.operatorOf(inner)?.name === 'tapError') return true;
      const type = types.typeOf(node);
      const errors = (type.isUnion() ? type.types : [type]).flatMap(
        (each) => each.getProperty('error') ?? [],
      );
      return errors.every((error) => types.checker.getTypeOfSymbol(error) === types.checker.getNeverType());
    }

    return {
      ExpressionStatement({ expression }) {
        for (const node of droppedBy(expression)) {
          const type = types.typeOf(node);
          if (types.awaitedKindOf(type) !== 'Result') continue;
          if (types.isThenable(type)) {
            const suggest = canAwait(node)
              ? [
                  {
                    messageId: 'addAwait' as const,
                    fix: (fixer: TSESLint.RuleFixer) => fixer.insertTextBefore(node, 'await '),
                  },
                ]
              : [];
            report({ node, messageId: 'notAwaited', suggest });
          } else if (!isHandled(node)) report({ node, messageId: 'dropped' });
        }
      },
      CallExpression(node) {
        const step = types.stepOf(node);
        if (step?.name !== 'tap' || types.awaitedKindOf(types.returnOf(node.arguments[0])) !== 'Result')
          return;
        report({
          node: step.method,
          messageId: 'inTap',
          suggest: [{ messageId: 'useCheck', fix: (fixer) => fixer.replaceText(step.method, 'check') }],
        });
      },
    };
  },
});
