import { show } from '../runtime/show.ts';

/** Refuses a misspelt option, which would otherwise be ignored in silence. */
export function checkOptions(options: unknown, known: readonly string[], caller: string): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new TypeError(`${caller} takes an object of options (${known.join(', ')}), not ${show(options)}.`);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    throw new TypeError(`${caller} has no option ${show(unknown)}. There are: ${known.join(', ')}.`);
  }
}

export function checkName(name: unknown, role: string): string {
  if (typeof name === 'string' && name.trim() !== '') return name;
  throw new TypeError(`${role} must be text that is not blank, not ${show(name)}.`);
}

export function checkNames(names: unknown, role: string): readonly string[] {
  if (Array.isArray(names) && names.every((name) => typeof name === 'string' && name !== '')) {
    return [...(names as string[])];
  }
  throw new TypeError(`${role} must be a list of names, not ${show(names)}.`);
}

export function checkMilliseconds(milliseconds: unknown, role: string): number {
  if (typeof milliseconds === 'number' && Number.isFinite(milliseconds) && milliseconds > 0)
    return milliseconds;
  throw new RangeError(`${role} must be a number of milliseconds above 0, not ${show(milliseconds)}.`);
}
