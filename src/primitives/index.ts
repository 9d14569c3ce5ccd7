export { EmailAddress } from './email-address.ts';
export { Money } from './money.ts';
