export type { ContractTest } from './contract-test.ts';
export { repositoryContract, type RepositoryContractSpec } from './repository-contract.ts';
export { storeContract, type StoreContractSpec } from './store-contract.ts';
