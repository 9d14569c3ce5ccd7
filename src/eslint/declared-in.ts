import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import type ts from 'typescript';

const packages = new Map<string, { readonly name: unknown; readonly folder: string } | undefined>();

function packageAbove(folder: string): ReturnType<typeof packages.get> {
  if (!packages.has(folder)) {
    const manifest = join(folder, 'package.json');
    const name = existsSync(manifest)
      ? (JSON.parse(readFileSync(manifest, 'utf8')) as { name?: unknown }).name
      : undefined;
    const parent = dirname(folder);
    packages.set(folder, name ? { name, folder } : parent === folder ? undefined : packageAbove(parent));
  }
  return packages.get(folder);
}

/** The module that holds a declaration, such as `trellis-kit/src/result/maybe`, be it source or built. */
export function moduleOf(declaration: ts.Node | undefined): string | undefined {
  const file = declaration?.getSourceFile().fileName;
  const found = file === undefined ? undefined : packageAbove(dirname(file));
  if (file === undefined || !found) return undefined;
  const path = relative(found.folder, file).replaceAll('\\', '/');
  return `${String(found.name)}/${path.replace(/^dist\//, '').replace(/(\.d)?\.[cm]?ts$/, '')}`;
}
