// Answers a question from one version of a copy: plans it as for a live provider, selects the rows, and writes the
// outcome as a finished result's state, from which totals, exactness and notices are read in the usual way.
import type { Catalogue } from '../../../catalogue/catalogue.ts';
import { EVERYTHING } from '../../../core/query/query.ts';
import { lostPlacesCaveat } from '../../../providers/lost-places.ts';
import { contentsFor, type Copy } from '../../harvest/copy.ts';
import type { Source } from '../call/source.ts';
import { JUDGED_BY_BOX } from '../fetch/boxed-records.ts';
import {
  notAllowed,
  outOfArea,
  REGISTERED_ONLY,
  unconfirmedCaveat,
  unknownOrder,
  type Skip,
} from '../fetch/first-pages.ts';
import { nearMissCaveat } from '../fetch/near-misses.ts';
import { pendingState, type ResultState } from '../fetch/result-state.ts';
import { bestPlan } from '../plan/approximate.ts';
import type { Question } from '../plan/question.ts';
import { withCatalogueFields } from './catalogue-fields.ts';
import { copyCapabilities } from './copy-capabilities.ts';
import { boxedAmong, rimIn, unconfirmedIn } from './copy-caveats.ts';

/** A copy's matches. The rows ascend, which is the provider's own order. */
export interface Found {
  readonly table: Catalogue;
  readonly rows: Uint32Array;
}

export interface CopyAnswer {
  readonly state: ResultState;
  /** Absent for a copy that was skipped. */
  readonly found?: Found;
}

/** @param name names the answer's content, as a stored page's id does. */
export async function searchCopy(
  source: Source,
  copy: Copy,
  question: Question,
  name: string,
  signal: AbortSignal,
): Promise<CopyAnswer> {
  const startedAt = Date.now();
  const contents = contentsFor(copy, question.visitor.level);
  if (!contents) return skipped(REGISTERED_ONLY);
  const capabilities = copyCapabilities(source, contents);
  const precision = contents.precision ?? 0;
  const skip =
    notAllowed(source, question) ??
    outOfArea({ profile: source.profileIn(copy), vocabulary: source.vocabulary }, question, precision) ??
    unknownOrder(question, capabilities);
  if (skip) return skipped(skip);
  const planned = bestPlan(question.query, capabilities, source.vocabulary.periods);
  if (planned.skip) return skipped({ reason: 'CANNOT_SEARCH', message: planned.skip }, planned.criteria);

  const query = withCatalogueFields(planned.query, source.settings.scope);
  const limit = source.copies.recordLimit(source.id);
  const table = source.copies.open(copy, question.visitor.level);
  const rows = await table.select(query, signal);
  const { boxed, isInDoubt } = contents.carries.includes('fields')
    ? await boxedAmong(table, rows, query)
    : { boxed: undefined, isInDoubt: false };
  const caveats = [
    ...contents.caveats,
    lostPlacesCaveat(query, contents.lostPlaces),
    ...planned.changes,
    unconfirmedCaveat(await unconfirmedIn(table, query)),
    await nearMissCaveat(query, precision, (rim) => rimIn(table, rim)),
    isInDoubt ? JUDGED_BY_BOX : undefined,
  ];
  const handedOver = rows.subarray(0, limit);
  const [total, count] = [rows.length, handedOver.length];
  const state: ResultState = {
    ...pendingState(Infinity),
    status: 'OK',
    done: true,
    criteria: planned.criteria,
    replaced: planned.replaced,
    caveats: caveats.filter((text) => text !== undefined),
    boxed,
    requests: [{ send: query, filter: EVERYTHING, token: name, offset: count, total, limit, ended: true }],
    // Nothing is stored, so the whole answer is one page. Its points are counted only if a map's figures are asked for.
    pages: [{ id: name, count, located: 0 }],
    elapsedMs: Date.now() - startedAt,
  };
  return { state, found: { table, rows: handedOver } };
}

function skipped({ reason, message }: Skip, criteria: ResultState['criteria'] = []): CopyAnswer {
  const ended = { status: 'SKIPPED', done: true, skipReason: reason, reason: message, criteria } as const;
  return { state: { ...pendingState(Infinity), ...ended } };
}
