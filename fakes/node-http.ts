import type * as http from 'node:http';

/** Loaded at first use. Importing it would also load Node's fetch, which takes some 40 ms in every test file. */
export const nodeHttp = (): typeof http => process.getBuiltinModule('node:http');
