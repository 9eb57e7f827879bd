// How a protocol, built in or written by a user, turns a configuration entry into a `Provider`.
import type { z } from 'zod';
import type { Vocabulary } from '../core/vocabulary/vocabulary.ts';
import type { Provider } from './provider.ts';
import type { CommonSettings } from './settings.ts';

export interface ProviderContext {
  /** The folder that paths in the settings are relative to. */
  readonly baseDir: string;
  readonly vocabulary: Vocabulary;
}

export interface OpenedProvider {
  readonly settings: CommonSettings;
  readonly provider: Provider;
}

export interface Protocol {
  readonly name: string;
  /**
   * Checks a configuration entry and makes its provider, without touching the network.
   * @throws ZodError for a bad setting, InputError for a bad file that one names.
   */
  open(entry: unknown, context: ProviderContext): Promise<OpenedProvider>;
}

export interface ProtocolDefinition<Settings extends CommonSettings> {
  readonly name: string;
  /** `commonSettings`, extended with the protocol's own keys. */
  readonly settings: z.ZodType<Settings>;
  create(settings: Settings, context: ProviderContext): Provider | Promise<Provider>;
}

export function defineProtocol<Settings extends CommonSettings>(
  definition: ProtocolDefinition<Settings>,
): Protocol {
  return {
    name: definition.name,
    async open(entry, context) {
      const settings = definition.settings.parse(entry);
      return { settings, provider: await definition.create(settings, context) };
    },
  };
}
