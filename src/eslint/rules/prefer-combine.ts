import type { TSESTree } from '@typescript-eslint/utils';
import { defineRule } from '../define-rule.ts';
import { soleStatement, subjectOf } from '../syntax.ts';

export const preferCombine = defineRule({
  type: 'suggestion',
  description: 'Several Results that must all succeed go through Result.combine.',
  messages: {
    combine:
      'Result.combine({ … }) checks these together, and keeps every error where this keeps one at most.',
  },
  create({ types, report, text }) {
    const resultIn = (node: TSESTree.Node, flag: string): TSESTree.Node | undefined => {
      const subject = subjectOf(node, flag);
      return subject && types.kindOf(subject) === 'Result' ? subject : undefined;
    };

    function partsOf(node: TSESTree.Node, operator: string): TSESTree.Node[] {
      return node.type === 'LogicalExpression' && node.operator === operator
        ? [node.left, node.right].flatMap((each) => partsOf(each, operator))
        : [node];
    }

    /** True for `if (result.isFailure) return result;`, also where it returns the error anew. */
    function passesFailureOn(node: TSESTree.Node | undefined): boolean {
      if (node?.type !== 'IfStatement' || node.alternate) return false;
      const [result, exit] = [resultIn(node.test, 'isFailure'), soleStatement(node.consequent)];
      if (result?.type !== 'Identifier' || exit?.type !== 'ReturnStatement' || !exit.argument) return false;
      return [result.name, `Result.failure(${result.name}.error)`].includes(text(exit.argument));
    }

    return {
      LogicalExpression(node) {
        const { operator, parent } = node;
        if (operator === '??' || (parent.type === 'LogicalExpression' && parent.operator === operator))
          return;
        if (
          partsOf(node, operator).every((part) =>
            resultIn(part, operator === '&&' ? 'isSuccess' : 'isFailure'),
          )
        )
          report({ node, messageId: 'combine' });
      },
      BlockStatement({ body }) {
        const exits = body.map(passesFailureOn);
        for (const [index, node] of body.entries())
          if (exits[index] && exits[index + 1] && !exits[index - 1]) report({ node, messageId: 'combine' });
      },
    };
  },
});
