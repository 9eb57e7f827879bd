// The entry point for OGC API Features, which registry.ts loads. It checks a configuration entry against
// settings.ts and makes a provider from adapter.ts.
import { FeatureProvider } from '../../families/features/feature-provider.ts';
import { defineProtocol } from '../../protocol.ts';
import { Connection } from './connection.ts';
import { readCollection } from './adapter.ts';
import { settings } from './settings.ts';

export const protocol = defineProtocol({
  name: 'ogc-features',
  settings,
  create(own) {
    const connection = new Connection(own);
    return new FeatureProvider(
      {
        describe: (signal) => readCollection(connection, own, signal),
        close: () => connection.close(),
      },
      own,
    );
  },
});
