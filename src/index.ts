// The library: enough to embed a gateway, and to write an adapter.
export { createGateway, type Gateway, type GatewayOptions } from './gateway.ts';
export { loadConfig } from './config/load-config.ts';
export { resolveConfig, type Config, type ResolveOptions } from './config/resolve-config.ts';
export type { ConfigInput } from './config/schema.ts';
export { InputError, type InputErrorCode } from '../core/input-error.ts';
