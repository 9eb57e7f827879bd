import { defineProtocol } from '../../protocol.ts';
import { MedinProvider } from './adapter.ts';
import { medinSettings } from './settings.ts';

export const protocol = defineProtocol({
  name: 'medin',
  settings: medinSettings,
  create: (settings) => new MedinProvider(settings),
});
