import type { TSESLint, TSESTree } from '@typescript-eslint/utils';
import type ts from 'typescript';
import { defineRule } from '../define-rule.ts';
import { subjectOf } from '../syntax.ts';

const KEYED = ['Map', 'Set', 'WeakMap', 'WeakSet'];

export const noValueObjectIdentity = defineRule({
  type: 'problem',
  description: 'Value objects are compared by content, since two equal ones are not the same object.',
  hasSuggestions: true,
  messages: {
    compared: '{{how}} compares value objects by identity, so equal ones differ. Use equals.',
    switched: 'switch compares value objects by identity. Switch on its value.',
    key: 'A {{collection}} finds a key by identity, so an equal value object misses. Use its value, or its text, as the key.',
    useEquals: 'Use equals.',
  },
  create({ types, report, text, operand }) {
    const isValue = (node: TSESTree.Node | undefined): boolean =>
      node !== undefined && types.kindOf(node) === 'value object';
    return {
      BinaryExpression(node) {
        const { left, right, operator } = node;
        if (!/^[=!]==?$/.test(operator) || !isValue(left) || !isValue(right)) return;
        const equals = `${operator.startsWith('!') ? '!' : ''}${operand(left)}.equals(${text(right)})`;
        const suggest = types.isNullable(left)
          ? []
          : [
              {
                messageId: 'useEquals' as const,
                fix: (fixer: TSESLint.RuleFixer) => fixer.replaceText(node, equals),
              },
            ];
        report({ node, messageId: 'compared', data: { how: operator }, suggest });
      },
      SwitchStatement({ discriminant }) {
        if (isValue(discriminant)) report({ node: discriminant, messageId: 'switched' });
      },
      CallExpression(node) {
        const list = subjectOf(node.callee, 'includes', 'indexOf', 'lastIndexOf');
        if (!list || !isValue(node.arguments[0]) || !types.checker.isArrayLikeType(types.typeOf(list)))
          return;
        const { property } = node.callee as TSESTree.MemberExpression;
        report({ node: property, messageId: 'compared', data: { how: text(property) } });
      },
      NewExpression(node) {
        const type = types.typeOf(node);
        const collection = type.getSymbol()?.name ?? '';
        if (!KEYED.includes(collection)) return;
        // A bare `new Map()` has keys of any type, whatever it is assigned to.
        const keys = [type, types.wantedTypeOf(node)].map(
          (each) => (each as ts.TypeReference | undefined)?.typeArguments?.[0],
        );
        if (keys.some((key) => types.kindOfType(key) === 'value object'))
          report({ node, messageId: 'key', data: { collection } });
      },
    };
  },
});
