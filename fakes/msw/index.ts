export {
  FakeIdentityProvider,
  type FakeIdentityProviderOptions,
  type TokenFlaw,
  type TokenOptions,
} from './fake-identity-provider.ts';
export { withHttpStubs, type HttpStubs, type HttpStubsOptions } from './http-stubs.ts';
export { Reply, type RecordedRequest, type ReplyContext } from './reply.ts';
export type { Stub } from './stub.ts';
