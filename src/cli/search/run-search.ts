import { existsSync } from 'node:fs';
import { InputError, quote } from '../../../core/input-error.ts';
import { printableLine } from '../../../core/text/printable.ts';
import { deliver, type OutputFlags } from './deliver.ts';
import {
  describeProgress,
  describeResult,
  fallsShort,
  isComplete,
  fetchSearch,
  verdictOn,
  type Verdict,
} from './fetch-search.ts';
import { GatewayClient, GatewayFailure } from './gateway-client.ts';
import { numberedOrderOf } from './list-records.ts';
import type { AreaFile, AreaFlags } from './read-area.ts';
import { filterInput, searchInput, type CriteriaFlags } from './search-input.ts';
import { StatusLines } from '../status-lines.ts';

export interface SearchFlags extends CriteriaFlags, AreaFlags, OutputFlags {
  readonly provider?: readonly string[];
  readonly filter?: readonly string[];
  readonly order?: string;
  readonly collapse?: boolean;
  readonly strict?: boolean;
  readonly quiet?: boolean;
  readonly gateway?: string;
  readonly config: string;
  readonly vocab: readonly string[];
  readonly token?: string;
}

const OWN_BODY_BYTES = 64 * 2 ** 20;

/** `lychgate search`. A configuration is served on loopback for as long as it takes, so both ways are one. */
export async function runSearch(words: readonly string[], flags: SearchFlags): Promise<Verdict> {
  checkFlags(flags);
  const status = new StatusLines(process.stderr, flags.quiet ?? false);
  const area = await areaFile(flags);
  for (const warning of area?.warnings ?? []) status.warn(printableLine(warning));
  const variables = { query: searchInput(words, flags, area), providers: flags.provider };
  const filter = filterInput(flags.filter ?? []);
  const gateway =
    flags.gateway === undefined ? await ownGateway(flags) : { url: flags.gateway, close: undefined };
  try {
    const client = new GatewayClient(gateway.url, flags.token);
    const search = await fetchSearch(client, variables, (progress) =>
      status.progress(describeProgress(progress)),
    );
    for (const result of search.results) status[fallsShort(result) ? 'warn' : 'note'](describeResult(result));
    const verdict = verdictOn(search, flags.strict);
    if (verdict === 'failed') throw new GatewayFailure('No provider answered the search.');

    const numbered = flags.numbered ?? false;
    const request = {
      id: search.id,
      order: flags.order?.toUpperCase() ?? (numbered ? await numberedOrderOf(client, search.id) : undefined),
      numbered,
      outlines: flags.outlines ?? false,
      filter,
      collapse: flags.collapse ?? false,
    };
    await deliver({ client, search, request, flags, status });
    // The providers' lines may have scrolled away by now, so the notices follow the total.
    if (!isComplete(search)) status.warn('These results are incomplete.');
    for (const notice of search.notices) status.note(`  ${printableLine(notice)}`);
    return verdict;
  } catch (error) {
    if (!(error instanceof GatewayFailure)) throw error;
    status.warn(printableLine(error.message));
    return 'failed';
  } finally {
    await gateway.close?.();
  }
}

/** The toolkit's readers are loaded only for a search that needs them. */
async function areaFile(flags: SearchFlags): Promise<AreaFile | undefined> {
  if (flags.area === undefined) return undefined;
  const { readArea } = await import('./read-area.ts');
  return readArea(flags.area, flags);
}

function checkFlags(flags: SearchFlags): void {
  const { format, limit, output } = flags;
  const isExport = format !== 'table' && format !== 'json';
  if (isExport && limit !== undefined) {
    const message = `A ${format} export holds every record. Leave out --limit, or use --format table or json.`;
    throw new InputError('BAD_ARGUMENT', message);
  }
  if (flags.outlines && format === 'table')
    throw new InputError(
      'BAD_ARGUMENT',
      'A table cannot show --outlines. Add --format geojson, geopackage, csv or json.',
    );
  if (flags.mapTitle !== undefined && flags.map === undefined)
    throw new InputError('BAD_ARGUMENT', '--map-title needs a figure. Add --map figure.png.');
  if ((flags.areaCrs ?? flags.areaSheet) !== undefined && flags.area === undefined)
    throw new InputError('BAD_ARGUMENT', '--area-crs and --area-sheet describe a file. Name it with --area.');
  if (format === 'geopackage' && output === undefined && process.stdout.isTTY) {
    throw new InputError('BAD_ARGUMENT', 'A GeoPackage is not text. Name a file for it with --output.');
  }
}

async function ownGateway(flags: SearchFlags): Promise<{ url: string; close: () => Promise<void> }> {
  if (!existsSync(flags.config)) {
    const message = `There is no configuration ${quote(flags.config)}. Name another with --config, or ask a running gateway with --gateway http://127.0.0.1:4000.`;
    throw new InputError('BAD_CONFIGURATION', message);
  }
  const [{ loadConfig }, { createGateway }] = await Promise.all([
    import('../../config/load-config.ts'),
    import('../../gateway.ts'),
  ]);
  const config = await loadConfig(flags.config, { vocabularies: flags.vocab });
  // Nobody else can use this gateway, so only the limit on vertices need bound an area.
  const bodyBytes = Math.max(config.settings.limits.bodyBytes, OWN_BODY_BYTES);
  const limits = { ...config.settings.limits, bodyBytes, requestsPerMinute: 0, mapRequestsPerMinute: 0 };
  const gateway = await createGateway(
    {
      ...config,
      settings: { ...config.settings, limits, publicUrl: undefined, logLevel: 'error', drainSeconds: 0 },
    },
    { refreshesCopies: false },
  );
  return { url: await gateway.listen({ port: 0 }), close: () => gateway.close() };
}
