import { resolve } from 'node:path';
import { z } from 'zod';
import { defineProtocol } from '../../protocol.ts';
import { httpUrlSetting } from '../../settings.ts';
import { compileFieldOverrides } from './field-overrides.ts';
import { HeritageGatewayProvider } from './adapter.ts';
import { loadResource } from './messages/read-resource.ts';
import { heritageGatewaySettings } from './settings.ts';

export const protocol = defineProtocol({
  name: 'heritage-gateway',
  settings: heritageGatewaySettings,
  async create(settings, { baseDir }) {
    const resource =
      settings.resource === undefined ? undefined : await loadResource(resolve(baseDir, settings.resource));
    const url = httpUrlSetting.safeParse(settings.url ?? resource?.serviceUrl).data;
    if (url === undefined) {
      const message = 'Give a url, or a resource file whose webservice_url starts with http:// or https://.';
      throw new z.ZodError([{ code: 'custom', path: [resource ? 'resource' : 'url'], message }]);
    }
    const overrides = settings.fields && (await compileFieldOverrides(settings.fields));
    return new HeritageGatewayProvider(settings, { url, resource, overrides });
  },
});
