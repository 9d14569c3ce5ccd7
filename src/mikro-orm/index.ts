export { entitySchemas } from './entity-schemas.ts';
export { MikroOrmStore } from './mikro-orm-store.ts';
