import { FeatureProvider } from '../../families/features/feature-provider.ts';
import { defineProtocol } from '../../protocol.ts';
import { Connection } from './connection.ts';
import { readCollection } from './adapter.ts';
import { ogcFeaturesSettings } from './settings.ts';

export const protocol = defineProtocol({
  name: 'ogc-features',
  settings: ogcFeaturesSettings,
  create(settings) {
    const connection = new Connection(settings);
    return new FeatureProvider(
      {
        describe: (signal) => readCollection(connection, settings.pageSize, signal),
        close: () => connection.close(),
      },
      settings,
    );
  },
});
