import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { defineProtocol } from '../../providers/protocol.ts';
import { commonSettings } from '../../providers/settings.ts';
import { closeProviders, resolveConfig } from '../../src/config/resolve-config.ts';
import { Copies } from '../../src/harvest/copies.ts';
import { harvest } from '../../src/harvest/harvest.ts';

/** A folder that is deleted when the test ends. */
export function dataFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'lychgate-data-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/**
 * The copies of one provider, called "p". `source` is a scripted provider or a configuration entry. Give `dataDir`
 * to a gateway whose provider "p" has the same settings, and it searches what `harvest()` has made.
 */
export async function copiesOf(
  source,
  { dataDir = dataFolder(), ...settings } = {},
  { onSchedule = false } = {},
) {
  const protocol = defineProtocol({ name: 'scripted', settings: commonSettings, create: () => source });
  const entry = source.protocol ? source : { protocol: 'scripted', ...source.settings };
  const config = await resolveConfig(
    { ...settings, dataDir, providers: [{ id: 'p', harvest: true, ...entry }] },
    { protocols: [protocol] },
  );
  const copies = await Copies.open(config, pino({ level: 'silent' }), { onSchedule });
  onTestFinished(() => Promise.all([copies.close(), closeProviders(config.providers)]));
  const [provider] = copies.providers;
  const pauses = [];
  const pause = async (ms) => void pauses.push(ms);
  return {
    dataDir,
    copies,
    provider,
    /** How long each pause would have been. None is really made. */
    pauses,
    harvest: (options = {}) => harvest(provider, { signal: new AbortController().signal, pause, ...options }),
    records(level = 0, copy = provider.current) {
      const catalogue = copies.open(copy, level);
      return catalogue.records(Array.from({ length: catalogue.count }, (_, row) => row));
    },
  };
}
