// The library: enough to embed a gateway, and to write an adapter.
export { createGateway, type Gateway, type GatewayOptions } from './gateway.ts';
export { loadConfig } from './config/load-config.ts';
export { resolveConfig, type Config, type ResolveOptions } from './config/resolve-config.ts';
export type { ConfigInput } from './config/schema.ts';
export { InputError, type InputErrorCode } from '../core/input-error.ts';

// For adapters. `z` is the copy of zod that `commonSettings` is made with.
export { z } from 'zod';
export { defineProtocol, type Protocol, type ProviderContext } from '../providers/protocol.ts';
export type * from '../providers/provider.ts';
export { fitToShow, ProviderError } from '../providers/provider-error.ts';
export { commonSettings, httpUrlSetting, textSetting, type CommonSettings } from '../providers/settings.ts';
export {
  HttpClient,
  onSameHost,
  type HttpReply,
  type HttpRequest,
} from '../providers/transport/http/http-client.ts';
export { readJson, readJsonInSlices } from '../providers/transport/http/read-json.ts';
export { makeRecord, parseGrade, type HeritageRecord } from '../core/record.ts';
export { locate, locateGridRef, type Location } from '../core/geo/location.ts';
export { enclosingBox, type Shape } from '../core/geo/shape.ts';
export type { Box } from '../core/geo/box.ts';
export type { Aspect } from '../core/query/aspects.ts';
export type { CriterionName } from '../core/query/criterion-name.ts';
export { conjunctsOf, criteriaOf, isEverything, type Criterion, type Query } from '../core/query/query.ts';
export { words } from '../core/text/words.ts';
