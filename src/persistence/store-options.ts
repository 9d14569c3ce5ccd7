import { assertOptions } from '../runtime/assert-options.ts';
import { isTypoOf } from '../runtime/typo.ts';

// Callers pass wider objects as options, such as a request context or their app's dependencies, so an unknown key
// is not a mistake in itself. It is one when it is a setting of other database libraries, or a typo.

/** Ignoring one of these would silently weaken a guarantee, and they mean nothing else in a context. */
const DATABASE_SETTING =
  /^(?:(?:transaction)?isolation(?:level)?|serializable|readonly|accessmode|propagation|deferrable|lockmode|forupdate|abortsignal)$/i;

/** These could be fields of a context too, so they count only in an object that has no supported option. */
const LIKELY_SETTING =
  /^(?:(?:lock|statement|query|transaction)?timeout(?:ms)?|maxwait|(?:max)?(?:retry|retries|attempts)|lock|lockversion|expectedversion|force|upsert|cascade|soft|flush(?:mode)?|populate|include|relations|select|behaviou?r|immediate|exclusive|nested|savepoint|unique|references)$/i;

export const CALL_OPTIONS: readonly string[] = ['signal'];

/** Throws for an option that a store would otherwise ignore. `unsupported` adds names that only this caller rejects. */
export function assertStoreOptions(
  options: unknown,
  known: readonly string[],
  caller: string,
  unsupported?: readonly string[],
): void {
  if (typeof options === 'string') assertOptions(options, known, caller);
  if (typeof options === 'object' && options !== null) assertKeys(options, known, caller, unsupported);
}

function assertKeys(
  options: object,
  known: readonly string[],
  caller: string,
  unsupported: readonly string[] = [],
): void {
  if (options instanceof AbortSignal && known.includes('signal'))
    throw new TypeError(`${caller} takes its AbortSignal as { signal }.`);
  const missing = known.filter((name) => !(name in options));
  for (const key of Object.keys(options)) {
    if (known.includes(key)) continue;
    const isMistake =
      DATABASE_SETTING.test(key) ||
      unsupported.includes(key) ||
      (missing.length === known.length && LIKELY_SETTING.test(key)) ||
      missing.some((name) => isTypoOf(key, name));
    // A setting that is switched off is harmless.
    if (isMistake && Reflect.get(options, key)) assertOptions({ [key]: true }, known, caller);
  }
}
