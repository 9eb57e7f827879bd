import { quote } from '../../../core/input-error.ts';
import { allOf } from '../../../core/query/combine.ts';
import { criterionName, type CriterionName } from '../../../core/query/criterion-name.ts';
import { matcher } from '../../../core/query/matcher.ts';
import type { Criterion, Query } from '../../../core/query/query.ts';
import type { Capabilities } from '../../../providers/provider.ts';
import { explainFailure } from './explain-failure.ts';
import { failed, ok, skipped, warning, type Verdict } from './finding.ts';
import { DECOY, probesFor } from '../../search/plan/probes.ts';
import type { Specimen, Trial } from './trial.ts';

/** How a provider treats one kind of criterion. */
type Conduct =
  | { readonly kind: 'heeded' | 'unconfirmed' | 'ignored' | 'declined' }
  | { readonly kind: 'missed' | 'broken'; readonly reason: string };

interface Context {
  readonly trial: Trial;
  readonly capabilities: Capabilities;
  readonly specimen: Specimen;
}

/**
 * Tries each kind of criterion that the provider takes, twice: with a value that nothing has, which should
 * find nothing, and with one from a record that it sent, which should find something.
 */
export async function checkCriteria(
  trial: Trial,
  capabilities: Capabilities,
  specimen: Specimen,
): Promise<void> {
  const { vocabulary, settings } = trial;
  const conducts = new Map<CriterionName, Conduct>();
  const namesOf = (wanted: Conduct['kind']): CriterionName[] =>
    [...conducts].filter(([, { kind }]) => kind === wanted).map(([name]) => name);

  await trial.step('criteria', async () => {
    for (const decoy of probesFor(DECOY, vocabulary)) {
      const name = criterionName(decoy);
      if (!capabilities.criteria.includes(name) || settings.ignores.includes(name)) continue;
      const conduct = await conductOn(decoy, { trial, capabilities, specimen }).catch(conductOfError);
      if (conduct) conducts.set(name, conduct);
    }
    const groups = [
      ['heeds', namesOf('heeded')],
      ['no value in these records to try', namesOf('unconfirmed')],
      ['declines', namesOf('declined')],
    ] as const;
    const said = groups.flatMap(([lead, names]) => (names.length > 0 ? `${lead}: ${names.join(', ')}` : []));
    return said.length > 0 ? ok(said.join('; ')) : skipped('none could be confirmed');
  });

  const ignoring = (names: readonly CriterionName[]): string =>
    `\`ignores: [${[...settings.ignores, ...names].join(', ')}]\``;
  const ignored = namesOf('ignored');
  if (ignored.length > 0) {
    const summary = `It takes but ignores ${ignored.join(', ')}, so such searches find too much.`;
    await trial.step('criteria', () => warning(summary, `Add ${ignoring(ignored)}.`));
  }
  for (const [name, conduct] of conducts) {
    if (!('reason' in conduct)) continue;
    const advice = `Check how its settings send ${name}, or stop sending it with ${ignoring([name])}.`;
    const verdict: Verdict =
      conduct.kind === 'broken' && name === 'text'
        ? failed(conduct.reason, 'If that is how it says "no matches", put its words in `noMatches`.')
        : warning(conduct.reason, advice);
    await trial.step(name, () => verdict);
  }
}

/** Undefined when the criterion cannot be put to the provider in one request. */
async function conductOn(decoy: Criterion, context: Context): Promise<Conduct | undefined> {
  const { trial, specimen } = context;
  const unlikely = requestFor(decoy, context);
  if (!unlikely) return undefined;
  const { page } = await trial.search(unlikely.query, specimen.request.count);
  const narrowed = unlikely.besideSpecimen && page.total !== specimen.page.total;
  if (!narrowed && !page.records.every(matcher(unlikely.sent))) return { kind: 'ignored' };

  for (const record of specimen.page.records) {
    const probe = probesFor(record, trial.vocabulary).find(
      (each) => criterionName(each) === criterionName(decoy) && matcher(each)(record),
    );
    const likely = probe && requestFor(probe, context);
    if (!likely) continue;
    if ((await trial.search(likely.query, 1)).page.records.length > 0) return { kind: 'heeded' };
    return {
      kind: 'missed',
      reason: `It finds nothing for a value taken from its own record ${quote(record.uid)}.`,
    };
  }
  return { kind: 'unconfirmed' };
}

/** Beside the specimen's search where it can be, since a provider left with no criteria may find nothing. */
function requestFor(
  criterion: Criterion,
  { capabilities, specimen }: Context,
): { query: Query; sent: Query; besideSpecimen: boolean } | undefined {
  const offer = capabilities.offer(criterion);
  if (!offer || offer.costly) return undefined;
  const both = allOf([specimen.request.query, offer.send]);
  // A look-up by reference number stands alone in most protocols.
  const besideSpecimen = criterion.kind !== 'uid' && capabilities.accepts(both);
  const query = besideSpecimen ? both : offer.send;
  return capabilities.accepts(query) ? { query, sent: offer.send, besideSpecimen } : undefined;
}

function conductOfError(error: unknown): Conduct {
  const { outcome, summary } = explainFailure(error);
  return outcome === 'skipped' ? { kind: 'declined' } : { kind: 'broken', reason: summary };
}
