// The entry point for the Heritage Gateway, which registry.ts loads. It checks a configuration entry against
// settings.ts and makes a provider from adapter.ts.
import { resolve } from 'node:path';
import { z } from 'zod';
import { defineProtocol } from '../../protocol.ts';
import { httpUrlSetting } from '../../settings.ts';
import { compileFieldOverrides } from './field-overrides.ts';
import { HeritageGatewayProvider } from './adapter.ts';
import { loadResource } from './messages/read-resource.ts';
import { settings } from './settings.ts';

export const protocol = defineProtocol({
  name: 'heritage-gateway',
  settings,
  async create(own, { baseDir }) {
    const resource =
      own.resource === undefined ? undefined : await loadResource(resolve(baseDir, own.resource));
    const url = httpUrlSetting.safeParse(own.url ?? resource?.serviceUrl).data;
    if (url === undefined) {
      const message = 'Give a url, or a resource file whose webservice_url starts with http:// or https://.';
      throw new z.ZodError([{ code: 'custom', path: [resource ? 'resource' : 'url'], message }]);
    }
    const overrides = own.fields && (await compileFieldOverrides(own.fields));
    return new HeritageGatewayProvider(own, { url, resource, overrides });
  },
});
