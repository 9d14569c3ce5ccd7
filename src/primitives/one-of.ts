/** A pattern for exactly these codes. Unlike a `refine`, it is data that generators and JSON Schema can read. */
export function oneOf(codes: Iterable<string>): RegExp {
  return new RegExp(`^(?:${[...codes].sort().join('|')})$`);
}
