// The entry point for OAI-PMH, which registry.ts loads. It checks a configuration entry against settings.ts and
// makes the provider in adapter.ts.
import { defineProtocol } from '../../protocol.ts';
import { OaiProvider } from './adapter.ts';
import { settings } from './settings.ts';

export const protocol = defineProtocol({
  name: 'oai-pmh',
  settings,
  create: (own, { vocabulary }) => new OaiProvider(own, vocabulary.periods),
});
