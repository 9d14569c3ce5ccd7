// Loaded at first use. An import would cost every test file some 50 ms, most of it for Node's fetch.
import type * as http from 'node:http';
import type * as net from 'node:net';

export const nodeHttp = (): typeof http => process.getBuiltinModule('node:http');
export const nodeNet = (): typeof net => process.getBuiltinModule('node:net');
