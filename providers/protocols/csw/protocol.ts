// The entry point for CSW, which registry.ts loads. It checks a configuration entry against settings.ts and
// makes the provider in adapter.ts.
import { defineProtocol } from '../../protocol.ts';
import { CswProvider } from './adapter.ts';
import { settings } from './settings.ts';

export const protocol = defineProtocol({
  name: 'csw',
  settings,
  create: (own, { vocabulary }) => new CswProvider(own, vocabulary.periods),
});
