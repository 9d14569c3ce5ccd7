// Starting a process and importing the package costs more than most test files do, so files share processes.
// This module decides which can, by reading each file and what it imports.
import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import tsconfig from '../tsconfig.json' with { type: 'json' };
import { moduleOf, root } from './docs/doc-pages.ts';

/**
 * `plain` and `matchers` files share processes within their group. The two are apart because registering the
 * matchers changes `toEqual`, and would let a file that forgets to import them pass.
 */
export type TestGroup = 'plain' | 'matchers' | 'isolated';

/** Code that changes the whole process in a way that may outlast the file. */
const CHANGES_THE_PROCESS = [
  // For whatever the other patterns miss.
  /^\/\/ @isolated\b/m,
  /\bvi\.(mock|doMock|resetModules|stubGlobal|setSystemTime|useFakeTimers)\(/,
  /\bexpect\.(extend|addEqualityTesters|addSnapshotSerializer)\(/,
  /\b(setGlobal\w+|configureGlobal|process\.chdir)\(/,
  /\b(globalThis|prototype|process\.env)\.\w+ =[^=]/,
  /from 'msw\/node'/,
];

/** A shared process evaluates a module once, so only the first file to import this one would get its hook. */
const TOP_LEVEL_HOOK = /^(before|after|around)(Each|All)\(/m;

const IMPORT = /^(?:import|(?:import|export) (?!type )[^';]+ from) '([^']+)'/gm;
const ENTRY_SOURCES: Record<string, string[] | undefined> = tsconfig.compilerOptions.paths;
const REGISTERS_MATCHERS = 'matchers/vitest.ts';

/** Returns the code of a file, given its path from the root. */
type ReadFile = (file: string) => string;

function readCode(file: string): string {
  const path = join(root, file);
  const content = existsSync(path) ? readFileSync(path, 'utf8') : '';
  return file.endsWith('.md') ? moduleOf(content) : content;
}

/** Matches the path of a source file of the package, where `folder` is the path of the root with a final slash. */
export function shippedSourcePattern(folder = ''): RegExp {
  const start = folder.replaceAll('\\', '/').replace(/[^\w/]/g, '\\$&');
  return new RegExp(`^${start}(src|fakes|matchers|property-tests)(?!.*(/test-support/|\\.test\\.ts$))/`);
}

const SHIPPED = shippedSourcePattern();

function importsOf(file: string, code: string): string[] {
  return [...code.matchAll(IMPORT)].flatMap(([, specifier = '']) =>
    specifier.startsWith('.')
      ? posix.join(posix.dirname(file), specifier)
      : (ENTRY_SOURCES[specifier] ?? []).map((source) => posix.normalize(source)),
  );
}

/** Returns the group in which a test file or a page runs. */
export function testGroupOf(testFile: string, read: ReadFile = readCode): TestGroup {
  const reached = new Set([testFile]);
  for (const file of reached) {
    if (SHIPPED.test(file)) continue;
    const code = read(file);
    if (CHANGES_THE_PROCESS.some((pattern) => pattern.test(code))) return 'isolated';
    if (file !== testFile && TOP_LEVEL_HOOK.test(code)) return 'isolated';
    for (const imported of importsOf(file, code)) reached.add(imported);
  }
  return reached.has(REGISTERS_MATCHERS) ? 'matchers' : 'plain';
}
