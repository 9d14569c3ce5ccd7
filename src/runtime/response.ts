/** True for a web Response. Not `instanceof`, since a server adapter may have replaced the global class. */
export function isResponse(value: unknown): value is Response {
  return (
    typeof (value as Partial<Response> | null | undefined)?.arrayBuffer === 'function' &&
    'status' in (value as object)
  );
}
