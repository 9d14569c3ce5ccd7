/** A promise that a rule settles when it chooses. */
export function gate(): { passed: Promise<void>; open: () => void } {
  let open = (): void => undefined;
  return { passed: new Promise((resolve) => (open = resolve)), open: () => open() };
}
