// Tests whether a provider really searched by what it was sent. One that lacks a field may answer with nothing, or
// ignore the criterion and answer with everything, and both look like good answers.
import { randomUUID } from 'node:crypto';
import { aspectsFor } from '../../../core/query/aspects.ts';
import { allOf } from '../../../core/query/combine.ts';
import { criterionName } from '../../../core/query/criterion-name.ts';
import { queryKey } from '../../../core/query/query-key.ts';
import {
  conjunctsOf,
  criteriaOf,
  isCriterion,
  isEverything,
  type Criterion,
  type Query,
} from '../../../core/query/query.ts';
import { ProviderError } from '../../../providers/provider-error.ts';
import type { Capabilities, Page } from '../../../providers/provider.ts';
import type { Source } from '../call/source.ts';
import { broadSearches, DECOY, probesFor } from '../plan/probes.ts';
import type { Question } from '../plan/question.ts';
import type { FirstPage } from './opening.ts';

const SAMPLE_SIZE = 100;
/** A provider that cannot list its records is sampled by likely words, and this many are tried at most. */
const SAMPLE_SEARCHES = 5;

/**
 * The criteria that a provider was sent and paid no heed to. Each is tested once, by sending the same request with
 * a decoy in its place, which nothing should match. If the count is the same, the criterion made no difference.
 */
export async function ignoredCriteria(
  source: Source,
  question: Question,
  answers: readonly FirstPage[],
  capabilities: Capabilities,
): Promise<Criterion[]> {
  if (!capabilities.mayIgnoreCriteria || capabilities.holds) return [];
  const { heeds } = source.evidence(question.visitor.level);
  const ignored = [];
  for (const { criterion, answer } of criteriaThatFound(answers)) {
    // Every provider searches by area, whether or not it gives positions.
    if (criterion.kind === 'area' || !needsAField(criterion)) continue;
    const name = criterionName(criterion);
    const heeded =
      heeds.get(name) ?? (await decoyIsHeeded(source, question, criterion, answer, capabilities));
    if (heeded !== undefined) heeds.set(name, heeded);
    if (heeded === false) ignored.push(criterion);
  }
  return ignored;
}

/**
 * The criteria on fields that a provider has not been shown to hold, after sampling its records if need be.
 * `sampled` is false when no records could be had, so that there is no telling either way.
 */
export async function unconfirmedCriteria(
  source: Source,
  question: Question,
  answers: readonly FirstPage[],
  capabilities: Capabilities,
): Promise<{ criteria: Criterion[]; sampled: boolean }> {
  const evidence = source.evidence(question.visitor.level);
  for (const { criterion } of criteriaThatFound(answers)) {
    const isTrusted = !capabilities.mayIgnoreCriteria || criterion.kind === 'area';
    if (isTrusted || evidence.heeds.get(criterionName(criterion))) evidence.noteMatchBy(criterion);
  }

  const doubted = criteriaOf(question.query)
    .filter((criterion) => needsAField(criterion) && !isDeclared(criterion, capabilities))
    .map((criterion) => asSearched(criterion, capabilities))
    .filter((criterion) => !evidence.confirms(criterion));
  if (doubted.length === 0) return { criteria: [], sampled: false };

  const sampled = await sampleOnce(source, question, capabilities);
  return { criteria: doubted.filter((criterion) => !evidence.confirms(criterion)), sampled };
}

/** Makes sure that the evidence includes a sample of the provider's records. False if none could be had. */
export async function sampleOnce(
  source: Source,
  question: Question,
  capabilities: Capabilities,
): Promise<boolean> {
  const evidence = source.evidence(question.visitor.level);
  evidence.sampling ??= sample(source, question, capabilities);
  const sampled = await evidence.sampling;
  if (!sampled) evidence.sampling = undefined;
  return sampled;
}

/** Every provider has uids and some text, so those need no confirming. */
function needsAField(criterion: Criterion): boolean {
  return aspectsFor(criterion).some((aspect) => aspect !== 'text');
}

/** A provider declares that it has dates or named fields, but not which. */
function isDeclared({ kind }: Criterion, { holds }: Capabilities): boolean {
  return holds !== undefined && kind !== 'date' && kind !== 'field';
}

/** A place is searched by its name while the records are thought to name places, and otherwise by its boundary. */
function asSearched(criterion: Criterion, { carries }: Capabilities): Criterion {
  if (criterion.kind !== 'admin') return criterion;
  const named = { ...criterion, boundary: undefined };
  return aspectsFor(named).some((aspect) => carries.includes(aspect)) ? named : criterion;
}

/** Each criterion that every record of a non-empty answer was meant to match. */
function criteriaThatFound(answers: readonly FirstPage[]): { criterion: Criterion; answer: FirstPage }[] {
  return answers
    .filter(({ page }) => page.records.length > 0)
    .flatMap((answer) =>
      conjunctsOf(answer.send)
        .filter(isCriterion)
        .map((criterion) => ({ criterion, answer })),
    );
}

/** Undefined when the test could not be made. */
async function decoyIsHeeded(
  source: Source,
  question: Question,
  criterion: Criterion,
  { send, page }: FirstPage,
  capabilities: Capabilities,
): Promise<boolean | undefined> {
  const decoy = probesFor(DECOY, source.vocabulary).find(
    (probe) => criterionName(probe) === criterionName(criterion),
  );
  const offer = decoy && capabilities.offer(decoy);
  // The user may have asked for the very thing that the decoy does, and then the two counts prove nothing.
  if (!offer || queryKey(offer.send) === queryKey(criterion)) return undefined;
  const query = allOf([...conjunctsOf(send).filter((part) => part !== criterion), offer.send]);
  const reply = capabilities.accepts(query) ? await tryAsking(source, question, query, 1) : undefined;
  return reply && (reply.total !== page.total || reply.records[0]?.uid !== page.records[0]?.uid);
}

/** Reads some of a provider's records into the evidence. False if it gave none. */
async function sample(source: Source, question: Question, capabilities: Capabilities): Promise<boolean> {
  const count = Math.min(SAMPLE_SIZE, source.bulkPageSize(capabilities));
  let read = 0;
  for (const { query } of broadSearches(capabilities).slice(0, SAMPLE_SEARCHES)) {
    const page = await tryAsking(source, question, query, count);
    if (!page) break;
    source.evidence(question.visitor.level).noteRecords(page.records);
    read += page.records.length;
    if (read >= count || isEverything(query)) break;
  }
  return read > 0;
}

/** A test that fails leaves its question open, but is no reason to fail the user's search. */
async function tryAsking(
  source: Source,
  { visitor }: Question,
  query: Query,
  count: number,
): Promise<Page | undefined> {
  try {
    const request = { query, visitor, token: randomUUID(), offset: 0, count };
    return await source.search(request, Date.now() + source.settings.timeoutMs);
  } catch (error) {
    if (error instanceof ProviderError) return undefined;
    throw error;
  }
}
