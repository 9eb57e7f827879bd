import { defineProtocol } from '../../protocol.ts';
import { HeepProvider } from './adapter.ts';
import { heepSettings } from './settings.ts';

export const protocol = defineProtocol({
  name: 'heep',
  settings: heepSettings,
  create: (settings) => new HeepProvider(settings),
});
