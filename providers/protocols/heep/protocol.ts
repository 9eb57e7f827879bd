// The entry point for HEEP, which registry.ts loads. It checks a configuration entry against settings.ts and
// makes a provider from adapter.ts.
import { defineProtocol } from '../../protocol.ts';
import { HeepProvider } from './adapter.ts';
import { settings } from './settings.ts';

export const protocol = defineProtocol({
  name: 'heep',
  settings,
  create: (own) => new HeepProvider(own),
});
