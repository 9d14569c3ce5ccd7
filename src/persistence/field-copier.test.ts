import { describe, expect, test, vi } from 'vitest';
import { fieldCopier, type FieldCopier } from './field-copier.ts';

const same = (value: unknown) => value;

/** Makes generated code throw, as a Content Security Policy does. */
function withoutGeneratedCode(copy: FieldCopier): FieldCopier {
  return (source) => {
    const forbidden = vi.spyOn(globalThis, 'Function').mockImplementation(function () {
      throw new EvalError('Code generation from strings is not allowed.');
    });
    try {
      return copy(source);
    } finally {
      const attempts = forbidden.mock.calls.length;
      forbidden.mockRestore();
      expect(attempts).toBe(1);
    }
  };
}

describe.for([
  ['allows', (copy: FieldCopier) => copy],
  ['forbids', withoutGeneratedCode],
] as const)('where the runtime %s generated code', ([, run]) => {
  test('copies the listed fields in order, through setters, without running the constructor', () => {
    class Account {
      declare cents: number;
      constructor() {
        throw new Error('The constructor ran.');
      }
      set amount(value: number) {
        this.cents = value * 100;
      }
    }
    const fields = [
      { key: 'name', convert: (name: unknown) => `${String(name)}!` },
      { key: 'amount', convert: same },
    ];

    const copy = run(fieldCopier(Account.prototype, fields))({ other: 1, amount: 2, name: 'Ada' });

    expect(Object.getPrototypeOf(copy)).toBe(Account.prototype);
    expect(JSON.stringify(copy)).toBe('{"name":"Ada!","cents":200}');
  });

  test("a stack trace names the copy's class", () => {
    class Account {
      trace() {
        return new Error().stack;
      }
    }

    const copy = run(fieldCopier(Account.prototype, []))({});

    expect(Account.prototype.trace.call(copy)).toContain('at Account.trace');
  });

  test('treats any field name as data', () => {
    const names = ['"]; throw 1; //', "'", '\\', '\n', '\u2028', '${key}', '*/', '0', '', 'source', '\ud800'];
    const source = Object.fromEntries(names.map((name, index) => [name, index]));
    const fields = names.map((key) => ({ key, convert: same }));

    expect(run(fieldCopier(Object.prototype, fields))(source)).toStrictEqual(source);
  });

  test('says which field threw', () => {
    const fields = [
      { key: 'good', convert: same },
      { key: 'bad', convert: (value: unknown) => BigInt(value as string) },
      { key: 'later', convert: same },
    ];
    const explain = (cause: unknown, key: string) => new Error(`${key}: ${(cause as Error).name}`);

    expect(() => run(fieldCopier(Object.prototype, fields, explain))({ bad: 'x' })).toThrow(
      'bad: SyntaxError',
    );
  });
});
