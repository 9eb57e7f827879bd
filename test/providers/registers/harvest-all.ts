import { closeProviders, resolveConfig } from '../../../src/config/resolve-config.ts';
import { harvest } from '../../../src/harvest/harvest.ts';
import { harvestedProviders } from '../../../src/harvest/provider-copies.ts';

/** Harvests every provider of a configuration, and gives each outcome by the provider's id. */
export async function harvestAll(settings) {
  const config = await resolveConfig(settings);
  const outcomes = {};
  for (const copies of harvestedProviders(config))
    outcomes[copies.id] = await harvest(copies, { signal: new AbortController().signal });
  await closeProviders(config.providers);
  return outcomes;
}
