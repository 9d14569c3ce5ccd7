import { defineRule } from '../define-rule.ts';
import { subjectOf } from '../syntax.ts';

// valueOr always evaluates its fallback, so one that does work is left as it is.
const INERT = [
  'Literal',
  'Identifier',
  'ArrayExpression',
  'ObjectExpression',
  'MemberExpression',
  'UnaryExpression',
];

export const preferValueOr = defineRule({
  type: 'suggestion',
  description: 'A value with a fallback is valueOr.',
  hasSuggestions: true,
  messages: { valueOr: 'This is valueOr, written by hand.', useValueOr: 'Use valueOr.' },
  create: ({ types, report, text, operand }) => ({
    ConditionalExpression(node) {
      const { test, consequent, alternate } = node;
      const present = subjectOf(test, 'isSuccess', 'isSome');
      const subject = present ?? subjectOf(test, 'isFailure', 'isNone');
      const [taken, fallback] = present ? [consequent, alternate] : [alternate, consequent];
      const holder = subjectOf(taken, 'value');
      if (!subject || !holder || text(holder) !== text(subject) || !types.kindOf(subject)) return;
      if (
        !INERT.includes(fallback.type) ||
        text(fallback).includes('(') ||
        text(fallback).includes(`${text(subject)}.`)
      )
        return;
      report({
        node,
        messageId: 'valueOr',
        suggest: [
          {
            messageId: 'useValueOr',
            fix: (fixer) => fixer.replaceText(node, `${operand(subject)}.valueOr(${text(fallback)})`),
          },
        ],
      });
    },
  }),
});
