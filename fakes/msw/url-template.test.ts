import { expect, it } from 'vitest';
import { compileTemplate } from './url-template.ts';

// No request is sent, since a test cannot listen on these origins.
it.each([
  'https://shop.invalid:443/a',
  'http://shop.invalid:80/a',
  'https://bücher.invalid/a',
  'https://user:password@shop.invalid/a',
])('%s matches the URL that a client makes of it', (template) => {
  const match = compileTemplate(template);
  const { origin, hostname, protocol } = new URL(template);
  expect(match(new URL('/a', origin)).matches).toBe(true);
  expect(match(new URL(`${protocol}//${hostname}:8443/a`)).matches).toBe(false);
});
