// The entry point for MEDIN Discovery, which registry.ts loads. It checks a configuration entry against
// settings.ts and makes a provider from adapter.ts.
import { defineProtocol } from '../../protocol.ts';
import { MedinProvider } from './adapter.ts';
import { settings } from './settings.ts';

export const protocol = defineProtocol({
  name: 'medin',
  settings,
  create: (own) => new MedinProvider(own),
});
