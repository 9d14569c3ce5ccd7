import * as fc from 'fast-check';
import { EmailAddress, Hostname, IpAddress, Url } from '../../../../src/primitives/index.ts';
import { fromChoices } from '../../choices.ts';
import { dateRecipe } from '../../recipes/date-recipe.ts';
import { uuidOf } from '../../recipes/id-recipes.ts';
import { EMAIL, HOSTNAME, ipAddressForm, urlForm } from '../../recipes/ready-made/internet-forms.ts';
import type { StringForm } from '../../recipes/ready-made/string-form.ts';
import type { Recipe } from '../../recipes/recipe.ts';
import { stringRecipe } from '../../recipes/string-recipe.ts';
import { sampleOf, scramble } from '../../seeded-random.ts';
import type { NodeRequest } from '../node-recipe.ts';
import { valuesOf, type SchemaNode } from '../schema-node.ts';

/** One way to propose strings. */
export type StringSource = Pick<Recipe, 'clean' | 'styles' | 'near' | 'broken'>;

interface Format {
  /** Libraries disagree about a format, so there is a source for each reading of it. */
  readonly sources: (request: NodeRequest, node: SchemaNode) => StringSource[];
  /** The key of the fixture counter, if values must be unique across schemas. */
  readonly counter?: object;
}

export function mapped(source: StringSource, write: (value: never) => unknown): StringSource {
  const each = (value: unknown): unknown => write(value as never);
  return {
    clean: () => source.clean().map(each),
    styles: source.styles.map((style) => (serial) => each(style(serial))),
    near: () => source.near().map(each),
    broken: () => source.broken?.().map((inputs) => inputs.map(each)) ?? [],
  };
}

type Form = Omit<StringForm, 'spellings'>;

function sourceOf({ build, readable, near }: Form): StringSource {
  return { clean: () => fromChoices(build), styles: [readable], near: () => near };
}

function ofForm(form: Form, counter?: object): Format {
  return { sources: () => [sourceOf(form)], ...(counter && { counter }) };
}

/** Schemes or host names that match a pattern. There are none if the usual one matches it. */
function urlParts(pattern: RegExp | undefined, usual: string, request: NodeRequest): string[] {
  if (!pattern || usual.search(pattern) >= 0) return [];
  const recipe = stringRecipe({ pattern, label: 'App', isPlain: true }, { ...request, options: {} });
  const strings = recipe.clean();
  const samples = Array.from({ length: 8 }, (_, seed) => sampleOf(strings, seed));
  const all = [...recipe.styles.map((style) => style(1)), ...samples].map(String);
  const parts = all.map((part) => part.replace(/^\./, 'app.')).filter((part) => /^[a-z\d+.-]+$/.test(part));
  return [...new Set(parts)];
}

function urls(request: NodeRequest, { rules }: SchemaNode): StringSource[] {
  const schemes = urlParts(valuesOf(rules, 'protocol')[0], 'https', request);
  const hosts = urlParts(valuesOf(rules, 'hostname')[0], 'example.com', request);
  const source = sourceOf(urlForm(schemes.length > 0 ? schemes : ['https', 'http']));
  const atHost = (host: string): StringSource =>
    mapped(source, (url: string) => url.replace(/\/\/[^/]+/, `//${host}`));
  return [...hosts.map(atHost), source];
}

function uuids({ path }: NodeRequest): StringSource[] {
  // The first group depends on the field, so that `id` and `ownerId` differ.
  const hash = [...path].reduce((sum, character) => scramble(sum + (character.codePointAt(0) ?? 0)), 0);
  const head = hash.toString(16).padStart(8, '0');
  return [4, 7, 1, 2, 3, 5, 6, 8].map((version) => {
    const readable = (serial: number): string =>
      `${head}-0000-${version}000-8000-${String(serial).padStart(12, '0')}`;
    const id = readable(1);
    return {
      clean: () => fromChoices((choose) => uuidOf(choose, version)),
      styles: [readable],
      near: () => [id.slice(0, -1), `${id.slice(0, -1)}g`, id.replaceAll('-', ''), id],
    };
  });
}

/** Instants from 2026, then in the far future and in the past for a refinement that compares them with now. */
export function instants(
  request: NodeRequest,
  rules: { min?: string; max?: string } = {},
  withTime = true,
): Recipe {
  const from = (day?: string): Recipe => dateRecipe({ ...rules, withTime }, request, day);
  return { ...from(), styles: [undefined, '2100-01-01', '1980-01-01'].flatMap((day) => from(day).styles) };
}

function writtenAs(...writers: readonly ((instant: string) => string)[]): Format {
  return {
    sources(request) {
      const source = instants({ ...request, options: {} });
      return writers.map((write) => ({ ...mapped(source, write), near: () => source.near() }));
    },
  };
}

const DATE_TIME = writtenAs(
  (instant) => instant,
  (instant) => `${instant.slice(0, 19)}Z`,
  (instant) => instant.replace('Z', '+02:00'),
  (instant) => instant.replace('Z', '000Z'),
  (instant) => instant.slice(0, 19),
  (instant) => instant.slice(0, 16),
);

function counted(write: (count: number) => string, ...near: string[]): Format {
  return { sources: () => [{ clean: () => fc.nat().map(write), styles: [write], near: () => near }] };
}

const base64Url = (json: object): string =>
  btoa(JSON.stringify(json)).replaceAll('=', '').replaceAll('+', '-').replaceAll('/', '_');

const DATE: Format = { sources: (request) => [instants({ ...request, options: {} }, {}, false)] };
const EMAILS = ofForm(EMAIL, EmailAddress.declaration);
const URLS: Format = { sources: urls, counter: Url.declaration };
const UUIDS: Format = { sources: uuids, counter: {} };
const JSON_TEXT = counted((id) => JSON.stringify({ id }), '{"id":1', "{'id':1}");

const BASE_64 = ofForm({
  build: (choose) =>
    btoa(String.fromCharCode(...Array.from({ length: choose.count(0, 48) }, () => choose.below(256)))),
  readable: (serial) => btoa(`Text ${serial}`),
  near: ['VGV4dA', 'VGV4dA='],
});

const JWTS: Format = {
  sources(request, node) {
    const alg = valuesOf(node.rules, 'alg')[0] ?? 'HS256';
    const write = (id: number): string =>
      `${base64Url({ alg, typ: 'JWT' })}.${base64Url({ sub: `user${id}` })}.c2lnbmF0dXJl`;
    return counted(write, 'a.b').sources(request, node);
  },
};

const FORMATS = new Map<string, Format>([
  ['email', EMAILS],
  ['uri', URLS],
  ['url', URLS],
  ['uuid', UUIDS],
  ['hostname', ofForm(HOSTNAME, Hostname.declaration)],
  ['ipv4', ofForm(ipAddressForm([4]), IpAddress.declaration)],
  ['ipv6', ofForm(ipAddressForm([6]), IpAddress.declaration)],
  ['date', DATE],
  ['date-time', DATE_TIME],
  ['datetime', DATE_TIME],
  ['base64', BASE_64],
  ['application/json', JSON_TEXT],
  ['json-string', JSON_TEXT],
  ['jwt', JWTS],
]);

/** What a string with no declared rules is tried as, when a refinement or a transform wants something else. */
export const GUESSES: readonly Format[] = [DATE_TIME, DATE, counted(String), EMAILS, URLS, UUIDS, JSON_TEXT];

export function formatsOf({ rules }: SchemaNode): Format[] {
  const names = (['format', 'contentEncoding', 'contentMediaType'] as const).flatMap((keyword) =>
    valuesOf(rules, keyword),
  );
  return [...new Set(names.flatMap((name) => FORMATS.get(name) ?? []))];
}
