import { matchRequestUrl, type Match } from 'msw';

const ORIGIN = /^(?:https?:\/\/[^/]*|\*(?::(?:\d+|\*)(?=\/|$))?[^/:]*(?::\/\/[^/]*)?)/i;
const ANY_PORT = /:\*$/;
const PARAMETER = /^:[a-z_]/i;
// msw reads these as syntax, or a URL encodes them. They are encoded on both sides, so they match as written.
const RESERVED = /[:{}[\]"<>`^|]/g;

/**
 * Compiles a URL with `:name` segments and `*` wildcards. msw does the matching, on a form of the template that
 * means the same to both of its majors.
 */
export function compileTemplate(template: string): (url: URL) => Match {
  const [origin = ''] = ORIGIN.exec(template) ?? [];
  const hasAnyPort = ANY_PORT.test(origin);
  const path = template.slice(origin.length) || (hasAnyPort ? '/*' : '');
  const escaped = escapeSyntax(
    normalizeOrigin(origin.replace(ANY_PORT, '')) + mapSegments(path, encodeTemplateSegment),
  );
  return (url) => {
    const target = new URL(url);
    if (hasAnyPort) target.port = '';
    target.pathname = mapSegments(url.pathname, (segment) => segment.replace(RESERVED, encodeURIComponent));
    return matchRequestUrl(target, escaped);
  };
}

/** A request's origin has no default port and no credentials, and its host is in Punycode. */
function normalizeOrigin(origin: string): string {
  return !origin.includes('*') && URL.canParse(origin) ? new URL(origin).origin : origin;
}

function mapSegments(path: string, encode: (segment: string) => string): string {
  return path
    .split('/')
    .map((segment) => encode(escapeStrayPercent(segment)))
    .join('/');
}

/** msw 2 throws if a parameter or a wildcard matches a string that it cannot decode. */
function escapeStrayPercent(segment: string): string {
  try {
    decodeURIComponent(segment);
    return segment;
  } catch {
    return segment.replaceAll('%', '%25');
  }
}

/** `:name.:type` has two parameters, `:id:cancel` has one, and `7:cancel` has none. */
function encodeTemplateSegment(segment: string): string {
  const encoded = segment.replace(RESERVED, (found, at: number) => {
    const isParameter =
      PARAMETER.test(segment) &&
      PARAMETER.test(segment.slice(at)) &&
      !/[\w*+\\]/.test(segment.charAt(at - 1));
    return isParameter ? found : encodeURIComponent(found);
  });
  return encoded.replaceAll('\\%', '%');
}

/** msw 2 reads brackets and plus signs as syntax, and compares a template with the encoded URL. msw 3 does neither. */
function escapeSyntax(template: string): string {
  return template
    .replace(/\\.|:[a-z_]\w*\+|[()+]/gi, (found) => (found.length > 1 ? found : `\\${found}`))
    .replace(/[^!-~]+/g, (found) => encodeURI(found));
}
