import { z } from 'zod';
import { counted } from '../../../core/text/counted.ts';
import { printableLine } from '../../../core/text/printable.ts';
import { sum } from '../../search/fetch/result-state.ts';
import { sessionOf, type GatewayClient } from './gateway-client.ts';

const FIELDS = 'id stage total notices results { provider { id } status skipReason message total fetched }';
const START = `query Start($query: SearchInput!, $providers: [ID!]) {
  session: search(query: $query, providers: $providers, until: FETCHED, waitMs: 250) { ${FIELDS} }
}`;
const FOLLOW = `query Follow($id: ID!) { session(id: $id, until: FETCHED, waitMs: 250) { ${FIELDS} } }`;

const providerResult = z.object({
  provider: z.object({ id: z.string() }),
  status: z.string(),
  skipReason: z.string().nullable(),
  message: z.string().nullable(),
  total: z.number().nullable(),
  fetched: z.number(),
});
const progress = z.object({
  id: z.string(),
  stage: z.string(),
  total: z.number(),
  notices: z.array(z.string()),
  results: z.array(providerResult),
});
const reply = z.object({ session: progress.nullable() });

export type Progress = z.infer<typeof progress>;
type ProviderResult = z.infer<typeof providerResult>;

export type Verdict = 'complete' | 'partial' | 'failed';

/** Runs a search until every record is fetched, telling of its progress on the way. */
export async function fetchSearch(
  client: GatewayClient,
  variables: object,
  onProgress: (progress: Progress) => void,
): Promise<Progress> {
  let search = sessionOf(await client.ask(START, variables, reply));
  while (search.stage !== 'FETCHED') {
    onProgress(search);
    search = sessionOf(await client.ask(FOLLOW, { id: search.id }, reply));
  }
  return search;
}

/** A provider that was skipped counts against a search only if it is `strict`. */
export function verdictOn({ results, notices }: Progress, strict = false): Verdict {
  const asked = results.filter(({ status }) => status !== 'SKIPPED');
  if (asked.length > 0 && !asked.some(({ status, fetched }) => status === 'OK' || fetched > 0))
    return 'failed';
  if (strict && notices.length > 0) return 'partial';
  if (asked.length === 0) return 'failed';
  return asked.some(fallsShort) ? 'partial' : 'complete';
}

/** Whether every match is there. A notice about a broken outline takes nothing from the answer. */
export function isComplete({ results, notices }: Progress): boolean {
  const relevant = results.filter(({ skipReason }) => skipReason !== 'OUTSIDE_COVERAGE');
  return notices.length === 0 || !relevant.some(fallsShort);
}

/** A provider that answers has a message only when something is missing from its answer, or in doubt. */
export function fallsShort({ status, message }: ProviderResult): boolean {
  return status !== 'OK' || message !== null;
}

export function describeProgress({ results, total }: Progress): string {
  const waiting = results.filter(({ status }) => status === 'PENDING').map(({ provider }) => provider.id);
  const fetched = sum(results, (result) => result.fetched).toLocaleString('en-GB');
  const parts = [
    total > 0 && `Fetched ${fetched} of ${counted(total, 'record')}.`,
    waiting.length > 0 && `Waiting for ${waiting.join(', ')}.`,
  ];
  return printableLine(parts.filter(Boolean).join(' ') || 'Searching.');
}

export function describeResult({ provider, status, message, total, fetched }: ProviderResult): string {
  const count = counted(total ?? fetched, 'record');
  const answer = fetched < (total ?? 0) ? `${fetched.toLocaleString('en-GB')} of ${count}` : count;
  const state = status === 'OK' ? answer : status.toLowerCase().replace('_', ' ');
  return printableLine(`${provider.id}: ${state}. ${message ?? ''}`);
}
