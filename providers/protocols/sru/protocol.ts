// The entry point for SRU, which registry.ts loads. It checks a configuration entry against settings.ts and
// makes a provider from adapter.ts.
import { defineProtocol } from '../../protocol.ts';
import { settings } from './settings.ts';
import { SruProvider } from './adapter.ts';

export const protocol = defineProtocol({
  name: 'sru',
  settings,
  create: (own, { vocabulary }) => new SruProvider(own, vocabulary.periods),
});
