// An adapter offers a way to send one criterion at a time. This builds an offer for a whole tree out of those,
// taking care that what is sent finds at least every record that the tree would.
import { coveringBoxes } from '../../../core/geo/covering-boxes.ts';
import { aspectsFor } from '../../../core/query/aspects.ts';
import { allOf, anyOf, not } from '../../../core/query/combine.ts';
import type { AdminCriterion, AreaCriterion, Criterion, Query } from '../../../core/query/query.ts';
import type { Capabilities, Offer } from '../../../providers/provider.ts';

/** The nearest thing to a query that a provider can be sent; undefined when nothing narrows it. */
export function relax(query: Query, capabilities: Capabilities): Offer | undefined {
  switch (query.kind) {
    case 'not': {
      // The opposite of a wider search is a narrower one, which would lose records.
      const offer = offerFor(query.part, capabilities);
      return offer?.fit === 'exact' && !offer.costly ? { send: not(offer.send), fit: 'exact' } : undefined;
    }
    case 'and': {
      // Leaving a part out of an AND only widens it.
      const offers = query.parts.flatMap((part) => relax(part, capabilities) ?? []);
      return offers.length === 0 ? undefined : join(allOf, offers, offers.length === query.parts.length);
    }
    case 'or': {
      // Leaving a part out of an OR would lose that part's records, so it is sent whole or not at all.
      const offers = query.parts.flatMap((part) => relax(part, capabilities) ?? []);
      return offers.length === query.parts.length ? join(anyOf, offers, true) : undefined;
    }
    default:
      return offerFor(query, capabilities);
  }
}

export function isStudyArea(criterion: Criterion): boolean {
  return criterion.kind === 'area' && criterion.shape.type === 'area';
}

/** The same provider, to which a study area is put as several boxes where one would be mostly waste. */
export function dividingAreas(capabilities: Capabilities): Capabilities {
  return {
    ...capabilities,
    offer(criterion) {
      const whole = capabilities.offer(criterion);
      return (
        (criterion.kind === 'area' && whole ? offerInBoxes(criterion, capabilities) : undefined) ?? whole
      );
    },
  };
}

/** Undefined unless the area is worth dividing, and each piece of it takes one request. */
function offerInBoxes({ shape, relation }: AreaCriterion, capabilities: Capabilities): Offer | undefined {
  if (shape.type !== 'area' || relation === 'DOES_NOT_OVERLAP') return undefined;
  const boxes = coveringBoxes(shape);
  if (boxes.length < 2) return undefined;
  // A record that lies within the area may straddle two boxes, so each is asked for all that overlaps it.
  const offers = boxes.flatMap(
    (box) => capabilities.offer({ kind: 'area', shape: { type: 'box', box }, relation: 'OVERLAPS' }) ?? [],
  );
  const isCheap = offers.length === boxes.length && !offers.some(({ costly }) => costly);
  return isCheap ? join(anyOf, offers, false) : undefined;
}

/** Whether a provider's records hold what the matcher needs to judge a criterion. */
export function canJudge(criterion: Criterion, { carries }: Capabilities): boolean {
  const aspects = aspectsFor(criterion);
  return aspects.length === 0 || aspects.some((aspect) => carries.includes(aspect));
}

function offerFor(criterion: Criterion, capabilities: Capabilities): Offer | undefined {
  if (criterion.kind === 'admin') return offerForPlace(criterion, capabilities);
  const offer = capabilities.offer(criterion);
  // No protocol carries a study area, so whatever an adapter sends for one is checked.
  return offer && isStudyArea(criterion) ? join(anyOf, [offer], false) : offer;
}

/** A county is asked for by name where records name their counties, and by its boundary where they have positions. */
function offerForPlace(
  { boundary, ...named }: AdminCriterion,
  capabilities: Capabilities,
): Offer | undefined {
  const byName = capabilities.offer(named);
  if (!boundary || !capabilities.carries.includes('location')) return byName;

  const byArea = capabilities.offer({ kind: 'area', shape: boundary, relation: 'OVERLAPS' });
  if (!canJudge(named, capabilities)) return byArea && join(anyOf, [byArea], false);
  // Where records are known to have both, some may name no county, and only the boundary finds those.
  if (!capabilities.carriesIsCertain || byArea?.costly) return byName;
  return byName && byArea && join(anyOf, [byName, byArea], false);
}

/** One offer from several. `whole` is false when it finds more than was asked even if each of them is exact. */
function join(combine: typeof allOf, offers: readonly Offer[], whole: boolean): Offer {
  const fits = offers.map(({ fit }) => fit);
  const exact = whole && !fits.includes('wider');
  return {
    send: combine(offers.map(({ send }) => send)),
    fit: fits.includes('approximate') ? 'approximate' : exact ? 'exact' : 'wider',
    costly: offers.some(({ costly }) => costly),
  };
}
