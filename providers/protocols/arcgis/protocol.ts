// The entry point for ArcGIS REST, which registry.ts loads. It checks a configuration entry against
// settings.ts and makes a provider from adapter.ts.
import { FeatureProvider } from '../../families/features/feature-provider.ts';
import { defineProtocol } from '../../protocol.ts';
import { ArcgisLayer } from './adapter.ts';
import { Connection } from './connection.ts';
import { settings } from './settings.ts';

export const protocol = defineProtocol({
  name: 'arcgis',
  settings,
  create(own) {
    const connection = new Connection(own);
    return new FeatureProvider(
      {
        describe: (signal) => ArcgisLayer.read(connection, own.timeoutMs, signal),
        close: () => connection.close(),
      },
      own,
    );
  },
});
