import { EVERYTHING } from '../../../core/query/query.ts';
import { counted } from '../../../core/text/counted.ts';
import type { Capabilities } from '../../../providers/provider.ts';
import { broadSearches } from '../../search/plan/probes.ts';
import { failed, ok, warning, type Verdict } from './finding.ts';
import type { Specimen, Trial } from './trial.ts';

const PAGE_SIZE = 10;

/** Looks for a search with more than a page of matches, and settles for the fullest. */
export async function findSpecimen(
  trial: Trial,
  capabilities: Capabilities,
  text: string | undefined,
): Promise<{ verdict: Verdict; specimen?: Specimen }> {
  const count = Math.min(
    PAGE_SIZE,
    trial.settings.pageSize ?? Infinity,
    capabilities.maxPageSize ?? Infinity,
  );
  const searches = broadSearches(capabilities, text);
  let best: { name: string; specimen: Specimen } | undefined;
  let unreadable = 0;
  for (const { name, query } of searches) {
    const specimen = await trial.search(query, count);
    const { records, total = Infinity } = specimen.page;
    unreadable += specimen.page.unreadable ?? 0;
    if (records.length > (best?.specimen.page.records.length ?? 0)) best = { name, specimen };
    if (records.length > 0 && (query === EVERYTHING || (total > records.length && !specimen.page.last))) {
      return { specimen, verdict: verdictOn(name, specimen) };
    }
  }
  if (best) return { specimen: best.specimen, verdict: verdictOn(best.name, best.specimen) };
  if (unreadable > 0) return { verdict: failed('It sent records, but none could be read.', UNREADABLE) };
  const tried = searches.map(({ name }) => name).join(', ');
  return {
    verdict: tried
      ? failed(`It sent no records for ${tried}.`, 'Give a word that its records hold, with --text.')
      : failed('It can neither be searched by words nor list its records.'),
  };
}

const UNREADABLE = 'Check the settings that say how its records are laid out, and that each has an id.';

function verdictOn(name: string, { page: { total, records, unreadable = 0 } }: Specimen): Verdict {
  const matches = total === undefined ? 'no total' : counted(total, 'match', 'matches');
  const summary = `${matches} for ${name}; ${counted(records.length, 'record')} read`;
  if (unreadable > 0) return warning(`${summary}, and ${unreadable} unreadable`, UNREADABLE);
  if (total !== undefined && total < records.length) {
    return warning(summary, 'Its total is less than what it sent. Tell its keeper.');
  }
  return ok(summary);
}
