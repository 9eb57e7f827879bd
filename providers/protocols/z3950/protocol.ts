// The entry point for Z39.50, which registry.ts loads. It checks a configuration entry against settings.ts
// and makes a provider from adapter.ts.
import { defineProtocol } from '../../protocol.ts';
import { settings } from './settings.ts';
import { Z3950Provider } from './adapter.ts';

export const protocol = defineProtocol({
  name: 'z3950',
  settings,
  create: (own, { vocabulary }) => new Z3950Provider(own, vocabulary.periods),
});
