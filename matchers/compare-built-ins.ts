import { isArrayBuffer, isDataView, isException } from '../src/runtime/built-ins.ts';
import { compareOnce } from './compare-once.ts';
import type { EqualityTester } from './equality-testers.ts';

/**
 * Compares the built-in types on which runners disagree. Jest compares errors by their message alone, and finds
 * nothing to compare in an ArrayBuffer or, in version 29, in a URL.
 */
export const compareBuiltIns: EqualityTester = function (actual, expected, testers) {
  if (isException(actual) && isException(expected)) {
    // As in vitest, an expected error without a cause accepts any.
    const hasCause = expected.cause !== undefined;
    return compareOnce(actual, expected, () =>
      this.equals(contentOf(actual, hasCause), contentOf(expected, hasCause), testers),
    );
  }
  if (actual instanceof URL && expected instanceof URL) return actual.href === expected.href;
  const [left, right] = [bytesOf(actual), bytesOf(expected)];
  const differ =
    left && right && (left.length !== right.length || left.some((byte, at) => byte !== right[at]));
  return differ ? false : undefined;
};

/** The class is compared by name, because each realm has its own built-in errors. */
function contentOf(error: Error & { readonly errors?: unknown }, hasCause: boolean): unknown[] {
  const { constructor, name, message, errors, cause } = error;
  return [constructor.name, { ...error, name, message, errors, ...(hasCause && { cause }) }];
}

function bytesOf(value: unknown): Uint8Array | undefined {
  if (isDataView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return isArrayBuffer(value) ? new Uint8Array(value) : undefined;
}
