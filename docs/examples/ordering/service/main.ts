import { pino } from 'pino';
import { startService } from './start-service.ts';

const logger = pino();
const service = await startService(process.env, logger);
logger.info({ url: service.url }, 'The ordering service is listening.');

for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void service[Symbol.asyncDispose]());
