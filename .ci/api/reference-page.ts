import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../doc-pages.ts';
import type { EntryApi } from './declarations.ts';

/** The pages of docs/ that explain each entry point, by the end of its name. */
const GUIDES: Readonly<Record<string, string>> = {
  '': 'results errors value-objects shapes json-schema aggregates specifications state-machines actors models stores',
  '/primitives': 'primitives',
  '/mediator': 'mediator',
  '/http': 'http authentication http-client',
  '/http/hono': 'http',
  '/http/express': 'http',
  '/http/fastify': 'http',
  '/mikro-orm': 'stores own-entities',
  '/sli': 'indicators sla',
  '/eslint': 'eslint',
  '/fakes': 'fake-stores actors-clock-logger http-testing',
  '/fakes/sqlite': 'fake-stores',
  '/fakes/msw': 'http-testing authentication',
  '/fakes/telemetry': 'telemetry',
  '/fakes/vitest': 'create-test',
  '/matchers': 'matchers',
  '/matchers/vitest': 'matchers',
  '/property-tests': 'generators invariants use-case-checks parity checks',
  '/fixtures': 'fixtures',
};

const code = (names: readonly string[]): string => names.map((name) => `\`${name}\``).join(', ');

function sectionOf({ specifier, peers, exports }: EntryApi): string[] {
  const pages = GUIDES[specifier.replace('trellis-kit', '')]?.split(' ') ?? [];
  const texts = pages.map((page) => readFileSync(join(root, 'docs', `${page}.md`), 'utf8'));
  const links = pages.map((page, place) => `[${/^# (.*)/.exec(texts[place] ?? '')?.[1]}](${page}.md)`);
  const values = exports.filter(({ isValue }) => isValue).map(({ name }) => name);
  const types = exports.filter(({ isValue }) => !isValue).map(({ name }) => name);
  const unnamed = values.filter((name) => !texts.some((text) => new RegExp(`\\b${name}\\b`).test(text)));
  if (unnamed.length) throw new Error(`No guide of ${specifier} names ${unnamed.join(', ')}.`);
  return [
    `## ${specifier}`,
    `It needs ${peers.length ? code(peers) : 'no peer'}. See ${links.join(', ')}.`,
    values.length ? `Values: ${code(values)}.` : '',
    types.length ? `Types: ${code(types)}.` : '',
  ].filter(Boolean);
}

/** The page that lists the exports of each entry point. */
export function referencePage(api: readonly EntryApi[]): string {
  const opening = 'What each entry point exports. Your editor shows the signature and notes of each name.';
  return `${['# Reference', opening, ...api.flatMap(sectionOf)].join('\n\n')}\n`;
}
