import { counted } from '../../../core/text/counted.ts';
import { failed, ok, skipped, warning, type Verdict } from './finding.ts';
import type { Specimen, Trial } from './trial.ts';

/** Asks for the page after the specimen, which must hold other records. */
export async function checkPaging(trial: Trial, { request, page }: Specimen): Promise<Verdict> {
  const offset = page.records.length + (page.unreadable ?? 0);
  if (page.last || offset >= (page.total ?? Infinity)) return skipped('the matches fit on one page');
  const oneBigPage = 'If it can send all its matches at once, raise `pageSize`. Otherwise tell its keeper.';
  if (offset >= (page.limit ?? Infinity))
    return warning(`It hands over only ${counted(offset, 'record')} of a search.`);

  const next = await trial.page({ ...request, offset, cursor: page.cursor });
  if (next.records.length === 0) {
    return page.total === undefined
      ? skipped('the matches fit on one page')
      : failed(
          `It claims ${counted(page.total, 'match', 'matches')}, but sent none after the first ${offset}.`,
          oneBigPage,
        );
  }
  const seen = new Set(page.records.map(({ uid }) => uid));
  const repeats = next.records.filter(({ uid }) => seen.has(uid)).length;
  if (repeats === next.records.length) return failed('The second page repeats the first.', oneBigPage);
  if (repeats > 0) {
    return warning(
      `The second page repeats ${counted(repeats, 'record')} of the first, so others may never arrive.`,
      'Its order or its numbering is unsteady. A larger `pageSize` loses less.',
    );
  }
  return ok(`${counted(next.records.length, 'more record')}, none repeated`);
}
