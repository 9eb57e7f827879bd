// Fits the parts of an AND into requests that a provider will accept. What does not fit is left for the gateway to filter.
import { allOf, anyOf } from '../../../core/query/combine.ts';
import { criteriaOf, EVERYTHING, type Query } from '../../../core/query/query.ts';
import type { Capabilities, Offer } from '../../../providers/provider.ts';
import { canJudge, dividingAreas, isStudyArea, relax } from './relax.ts';

/** The most requests that one search may become at one provider. */
export const MAX_REQUESTS = 200;

export interface Packing {
  /** The queries to send, whose matches together hold every match. Empty if nothing can be sent. */
  readonly sends: readonly Query[];
  /** The parts that went into them, each with the form in which it did. */
  readonly sent: ReadonlyMap<Query, Offer>;
}

interface Candidate {
  readonly part: Query;
  readonly offer: Offer;
}

/** Packs as many of the parts as the provider accepts into one request, or into a batch of like requests. */
export function packRequests(parts: readonly Query[], capabilities: Capabilities): Packing {
  const divided = pack(mostNeededFirst(parts, dividingAreas(capabilities)), capabilities);
  if (divided.sent.size === parts.length || !parts.flatMap(criteriaOf).some(isStudyArea)) return divided;
  // A study area's boxes multiply the requests, and may have left no room for another part.
  const undivided = pack(mostNeededFirst(parts, capabilities), capabilities);
  return undivided.sent.size > divided.sent.size ? undivided : divided;
}

function pack(candidates: readonly Candidate[], capabilities: Capabilities): Packing {
  const cheap = candidates.filter(({ offer }) => !offer.costly);
  let packing: Packing = { sends: [EVERYTHING], sent: new Map() };

  // First take whatever fits into a single request, and then whatever fits once it is split over several.
  for (const candidate of cheap) packing = withWhole(packing, candidate, capabilities);
  for (const candidate of cheap) packing = withSplit(packing, candidate, capabilities);

  // A costly part is sent only if nothing else narrows the search.
  for (const candidate of candidates) {
    if (packing.sent.size === 0) packing = withSplit(packing, candidate, capabilities);
  }

  // Some parts, such as a NOT, are accepted only beside another, so those that were refused get a second try.
  for (const candidate of cheap) packing = withWhole(packing, candidate, capabilities);

  const canSend = packing.sent.size > 0 || capabilities.accepts(EVERYTHING);
  return canSend ? packing : { sends: [], sent: packing.sent };
}

/** Parts that the gateway cannot check itself come first, since they must be sent. Exact offers come next. */
function mostNeededFirst(parts: readonly Query[], capabilities: Capabilities): Candidate[] {
  const isCheckable = ({ part }: Candidate): boolean =>
    criteriaOf(part).every((criterion) => canJudge(criterion, capabilities));
  const isInexact = ({ offer }: Candidate): boolean => offer.fit !== 'exact';
  return parts
    .flatMap((part) => {
      const offer = relax(part, capabilities);
      return offer ? [{ part, offer }] : [];
    })
    .sort(
      (a, b) =>
        Number(isCheckable(a)) - Number(isCheckable(b)) || Number(isInexact(a)) - Number(isInexact(b)),
    );
}

function withWhole(packing: Packing, candidate: Candidate, capabilities: Capabilities): Packing {
  return withPieces(packing, candidate, [candidate.offer.send], capabilities) ?? packing;
}

/** Adds a part in the fewest pieces that the provider accepts, if there are any such. */
function withSplit(packing: Packing, candidate: Candidate, capabilities: Capabilities): Packing {
  for (const pieces of waysToSplit(candidate.offer.send)) {
    const fuller = withPieces(packing, candidate, pieces, capabilities);
    if (fuller) return fuller;
  }
  return packing;
}

/** Pairs every request so far with every piece. Undefined if that makes too many, or one that is refused. */
function withPieces(
  packing: Packing,
  { part, offer }: Candidate,
  pieces: readonly Query[],
  capabilities: Capabilities,
): Packing | undefined {
  if (packing.sent.has(part)) return packing;
  if (packing.sends.length * pieces.length > MAX_REQUESTS) return undefined;
  const sends = packing.sends.flatMap((send) => pieces.map((piece) => allOf([send, piece])));
  if (!sends.every((send) => capabilities.accepts(send))) return undefined;
  return { sends, sent: new Map([...packing.sent, [part, offer]]) };
}

/** Lists of queries whose union is the given one: the query itself, and then ever smaller batches of it. */
function* waysToSplit(query: Query): Generator<Query[]> {
  yield [query];
  if (query.kind === 'or') yield* everSmallerBatches(query.parts, anyOf);
  if (query.kind === 'terms') {
    yield* everSmallerBatches(query.expanded, (terms) => ({ kind: 'terms', terms, expanded: terms }));
  }
}

function* everSmallerBatches<T>(items: readonly T[], join: (batch: T[]) => Query): Generator<Query[]> {
  let size = items.length;
  while (size > 1 && items.length / size <= MAX_REQUESTS) {
    size = Math.ceil(size / 2);
    const batches = [];
    for (let start = 0; start < items.length; start += size)
      batches.push(join(items.slice(start, start + size)));
    yield batches;
  }
}
