import { defineProtocol } from '../../protocol.ts';
import { settings } from './settings.ts';
import { SruProvider } from './adapter.ts';

export const protocol = defineProtocol({
  name: 'sru',
  settings,
  create: (own, { vocabulary }) => new SruProvider(own, vocabulary.periods),
});
