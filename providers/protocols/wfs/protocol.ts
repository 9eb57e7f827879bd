// The entry point for WFS, which registry.ts loads. It checks a configuration entry against settings.ts and
// makes a provider from adapter.ts.
import { FeatureProvider } from '../../families/features/feature-provider.ts';
import { OwsConnection } from '../../families/ogc/ows.ts';
import { defineProtocol } from '../../protocol.ts';
import { readLayer } from './adapter.ts';
import { settings } from './settings.ts';

export const protocol = defineProtocol({
  name: 'wfs',
  settings,
  create(own) {
    const connection = new OwsConnection(own);
    return new FeatureProvider(
      { describe: (signal) => readLayer(connection, own, signal), close: () => connection.close() },
      own,
    );
  },
});
