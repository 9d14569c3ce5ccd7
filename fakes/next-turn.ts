/** Resolves once every promise that can settle has. It uses no timer, since a test runner may have faked those. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new (process.getBuiltinModule('node:worker_threads').MessageChannel)();
    port1.once('message', () => {
      port1.close();
      resolve();
    });
    port2.postMessage(undefined);
  });
}
