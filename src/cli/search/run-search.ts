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
import { filterInput, searchInput, type CriteriaFlags } from './search-input.ts';
import { StatusLines } from '../status-lines.ts';

export interface SearchFlags extends CriteriaFlags, OutputFlags {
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

/** `lychgate search`. A configuration is served on loopback for as long as it takes, so both ways are one. */
export async function runSearch(words: readonly string[], flags: SearchFlags): Promise<Verdict> {
  checkFlags(flags);
  const variables = { query: searchInput(words, flags), providers: flags.provider };
  const filter = filterInput(flags.filter ?? []);
  const status = new StatusLines(process.stderr, flags.quiet ?? false);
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

    const request = {
      id: search.id,
      order: flags.order?.toUpperCase(),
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

function checkFlags({ format, order, limit, output }: SearchFlags): void {
  if (format !== 'table' && format !== 'json' && (order ?? limit) !== undefined) {
    const message = `A ${format} export holds every record, provider by provider. Leave out --order and --limit, or use --format table or json.`;
    throw new InputError('BAD_ARGUMENT', message);
  }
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
  const limits = { ...config.settings.limits, requestsPerMinute: 0, mapRequestsPerMinute: 0 };
  const gateway = await createGateway({
    ...config,
    settings: { ...config.settings, limits, publicUrl: undefined, logLevel: 'error', drainSeconds: 0 },
  });
  return { url: await gateway.listen({ port: 0 }), close: () => gateway.close() };
}
