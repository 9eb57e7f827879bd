import sharp from 'sharp';
import { quote } from '../../../core/input-error.ts';
import { counted } from '../../../core/text/counted.ts';
import type { Vocabulary } from '../../../core/vocabulary/vocabulary.ts';
import type { OpenedProvider } from '../../../providers/protocol.ts';
import type { Capabilities, MapRequest, RecordDetail } from '../../../providers/provider.ts';
import { heldCriteria } from '../../search/plan/holdings.ts';
import { checkCriteria } from './check-criteria.ts';
import { checkPaging } from './check-paging.ts';
import { checkPositions, checkRecords, describeParts } from './check-records.ts';
import { findSpecimen } from './find-specimen.ts';
import { failed, mustSucceed, ok, skipped, warning, type Finding, type Verdict } from './finding.ts';
import { Trial, type Specimen } from './trial.ts';

export interface CheckOptions {
  /** Words to search for, in place of the usual guesses. */
  readonly text?: string;
}

const WHOLE_GRID: Omit<MapRequest, 'token'> = {
  layer: 'selection',
  crs: 'EPSG:27700',
  bbox: [0, 0, 700_000, 1_300_000],
  width: 350,
  height: 650,
};

/** Tries each operation of one provider, whatever its protocol, as far as the earlier ones allow. */
export async function checkProvider(
  opened: OpenedProvider,
  vocabulary: Vocabulary,
  { text }: CheckOptions = {},
): Promise<Finding[]> {
  const trial = new Trial(opened, vocabulary);
  const { provider, settings } = opened;
  const found: { capabilities?: Capabilities; specimen?: Specimen } = {};

  await trial.step('describe', async () => {
    const described = await trial.call((signal) => provider.describe(signal));
    const criteria = heldCriteria(described, vocabulary);
    found.capabilities = { ...described, criteria };
    return ok(`offers ${counted(criteria.length, 'criterion', 'criteria')}`);
  });
  const { capabilities } = found;
  if (!capabilities) return mustSucceed(trial.findings);
  for (const change of capabilities.drift ?? []) {
    await trial.step('columns', () =>
      warning(
        change,
        'The service has changed. If the column has a new name, give that in the `fields`, `link`, `numbers` or `unlocated` of its entry.',
      ),
    );
  }

  await trial.step('search', async () => {
    const { verdict, specimen } = await findSpecimen(trial, capabilities, text);
    found.specimen = specimen;
    return verdict;
  });
  const { specimen } = found;
  if (!specimen) return mustSucceed(trial.findings);

  const { records } = specimen.page;
  const coverage = { ...provider.profile.coverage, ...capabilities.profile?.coverage, ...settings.coverage };
  await trial.step('records', () => checkRecords(records));
  await trial.step('positions', () => checkPositions(records, coverage, vocabulary.gazetteer));
  await trial.step('paging', () => checkPaging(trial, specimen));
  await checkDetails(trial, specimen);
  await checkPictures(trial, specimen);
  await checkCriteria(trial, capabilities, specimen);
  return trial.findings;
}

async function checkDetails(trial: Trial, { page }: Specimen): Promise<void> {
  const { provider, visitor } = trial;
  // Not the first, which a provider that ignores the id would send anyway.
  const uid = page.records.at(-1)?.uid ?? '';
  const found: { detail?: RecordDetail } = {};
  await trial.step('details', async () => {
    const [detail] = await trial.call((signal) => provider.details({ uids: [uid], visitor }, signal));
    if (detail instanceof Error) throw detail;
    const advice = 'Check that the field read as the uid is the one that it looks records up by.';
    if (!detail) return failed(`It has no record ${quote(uid)}, though its search sent one.`, advice);
    if (detail.record.uid !== uid) {
      return failed(`Asked for ${quote(uid)}, it sent ${quote(detail.record.uid)}.`, advice);
    }
    found.detail = detail;
    return ok(describeParts([detail.record]));
  });
  const [{ detail }, render] = [found, provider.renderRecord?.bind(provider)];
  if (detail && render) {
    await trial.step('record view', async () =>
      verdictOn(await trial.call((signal) => render(detail, signal))),
    );
  }
}

/** The provider's own HTML and map of the specimen's matches, where it offers them. */
async function checkPictures(trial: Trial, { request }: Specimen): Promise<void> {
  const { provider } = trial;
  const [render, draw] = [provider.renderPage?.bind(provider), provider.drawMap?.bind(provider)];
  if (render) {
    await trial.step('top view', async () =>
      verdictOn(await trial.call((signal) => render(request, 'TOP_LEVEL', signal))),
    );
    await trial.step('list view', async () =>
      verdictOn(await trial.call((signal) => render(request, 'APPLICATION', signal))),
    );
  }
  if (!draw) return;
  await trial.step('map', async () => {
    const image = await trial.call((signal) => draw({ ...WHOLE_GRID, token: request.token }, signal));
    const { channels } = await sharp(image).stats();
    return channels.some(({ min, max }) => min < max)
      ? ok(`drew its matches in ${counted(image.length, 'byte')}`)
      : warning('Its map of the matches is blank.', 'Check the layer names that it is asked for.');
  });
}

function verdictOn(html: string | undefined): Verdict {
  if (html === undefined) return skipped('not offered');
  return html.replace(/<[^>]*>/g, '').trim() === ''
    ? warning('Its HTML has no text in it.', 'Ask its keeper whether the stylesheet still fits the records.')
    : ok(`${counted(html.length, 'character')} of HTML`);
}
