import { FeatureProvider } from '../../families/features/feature-provider.ts';
import { defineProtocol } from '../../protocol.ts';
import { ArcgisLayer } from './adapter.ts';
import { Connection } from './connection.ts';
import { arcgisSettings } from './settings.ts';

export const protocol = defineProtocol({
  name: 'arcgis',
  settings: arcgisSettings,
  create(settings) {
    const connection = new Connection(settings);
    return new FeatureProvider(
      { describe: (signal) => ArcgisLayer.read(connection, signal), close: () => connection.close() },
      settings,
    );
  },
});
