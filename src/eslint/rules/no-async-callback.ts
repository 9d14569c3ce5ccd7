import type { TSESLint, TSESTree } from '@typescript-eslint/utils';
import { defineRule } from '../define-rule.ts';
import { subjectOf } from '../syntax.ts';

export const noAsyncCallback = defineRule({
  type: 'problem',
  description: 'A synchronous operator must not get an async callback.',
  hasSuggestions: true,
  messages: {
    onResult: '{{name}} on a Result does not wait for an async callback. Put toAsync() before it.',
    onMaybe: '{{name}} on a Maybe does not wait for an async callback. Go through toResult(…).toAsync().',
    onTry: 'Result.try does not wait for an async callback. Use AsyncResult.try.',
    addToAsync: 'Add toAsync().',
  },
  create({ types, report }) {
    const isAsync = (argument: TSESTree.Node): boolean => types.isThenable(types.returnOf(argument));
    return {
      CallExpression(node) {
        const step = types.stepOf(node);
        if (!step) {
          const isTry =
            subjectOf(node.callee, 'try') && types.moduleCalledBy(node) === 'trellis-kit/src/result/result';
          if (isTry && node.arguments.some(isAsync)) report({ node: node.callee, messageId: 'onTry' });
        } else if (step.kind !== 'AsyncResult' && node.arguments.some(isAsync)) {
          const { kind, name, method } = step;
          const fix = (fixer: TSESLint.RuleFixer): TSESLint.RuleFix =>
            fixer.insertTextBefore(method, 'toAsync().');
          report({
            node: method,
            data: { name },
            ...(kind === 'Maybe'
              ? { messageId: 'onMaybe' }
              : { messageId: 'onResult', suggest: [{ messageId: 'addToAsync', fix }] }),
          });
        }
      },
    };
  },
});
