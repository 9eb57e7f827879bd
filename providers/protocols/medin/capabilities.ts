import { ORIGINAL_FORMAT, SCOPE } from '../../../core/original.ts';
import { ASPECTS, type Aspect } from '../../../core/query/aspects.ts';
import { anyOf } from '../../../core/query/combine.ts';
import { CRITERION_NAMES, type CriterionName } from '../../../core/query/criterion-name.ts';
import type { Criterion, Query, TermsCriterion, TextCriterion } from '../../../core/query/query.ts';
import { words } from '../../../core/text/words.ts';
import { broadestLabels } from '../../families/keyword-search/broadest-labels.ts';
import { placeSearches } from '../../families/keyword-search/place-searches.ts';
import type { Capabilities, Offer } from '../../provider.ts';
import { typedWords } from '../../families/keyword-search/typed-words.ts';
import { EXTENSION_LIST, memberKey, memberOf, presentFormats, TEXT_TARGETS } from './lists.ts';
import { offerArea } from './offer-area.ts';
import type { Service } from './messages/read-service.ts';
import { searchCriteria } from './translate.ts';
import type { Detail } from './settings.ts';

/** Dates and fields are left out: a service's index holds more of both than its records show. */
const CARRIED: Readonly<Record<Detail, readonly Aspect[]>> = {
  brief: ['title'],
  summary: ['title', 'location', 'years'],
  full: ['text', 'title', 'types', 'people', 'places', 'location', 'years'],
};

/** A summary's dates cannot say BC, which heritage records often are. */
const CARRIED_BY_TOOLKIT: typeof CARRIED = { ...CARRIED, summary: ['title', 'location'], full: ASPECTS };

/** The MEDIN service failed when one of these words was sent as a search term. */
const RESERVED = /^(and|or|not)$/i;

interface Context extends Service {
  readonly carries: readonly Aspect[];
}

export function capabilitiesOf(
  service: Service,
  detail: Detail,
  declared: Pick<Capabilities, 'holds' | 'precision'>,
): Capabilities {
  const { exact, lists, published } = service;
  const carries = (exact ? CARRIED_BY_TOOLKIT : CARRIED)[detail];
  const lacking: CriterionName[] = exact ? ['entities'] : ['entities', 'what.grade', 'when.listed'];
  const accepts = (query: Query): boolean =>
    query.kind === 'uid' || searchCriteria(query, service) !== undefined;
  const capabilities: Capabilities = {
    profile: {
      formats: presentFormats(lists),
      lists: [...published].flatMap(([name, values]) => (name === EXTENSION_LIST ? [] : [{ name, values }])),
    },
    criteria: CRITERION_NAMES.filter((name) => !lacking.includes(name)),
    offer: (criterion) => offerOf(criterion, { ...service, carries }),
    accepts,
    carries,
    ...declared,
    maxPageSize: detail !== 'full' ? undefined : exact ? 200 : 100,
    orders: lists.get('OrderByFieldList'),
    inOrder: (by) => (/near.?miss/i.test(by) ? forNearMisses(capabilities) : undefined),
  };
  return capabilities;
}

/** Near misses lie just outside the area, so the gateway must neither filter them out nor call them matches. */
function forNearMisses(capabilities: Capabilities): Capabilities {
  return {
    ...capabilities,
    offer(criterion) {
      const offer = capabilities.offer(criterion);
      return offer && criterion.kind === 'area' ? { ...offer, fit: 'approximate' } : offer;
    },
  };
}

/** Whatever goes to a term target is offered as a `field` criterion of that name, holding the words to send. */
function offerOf(criterion: Criterion, context: Context): Offer | undefined {
  const ownTarget = (name: string, value: string): Offer | undefined =>
    context.exact ? { send: { kind: 'field', name, value }, fit: 'exact' } : undefined;
  switch (criterion.kind) {
    case 'uid':
      return { send: criterion, fit: 'exact' };
    case 'text':
      return offerText(criterion, context);
    case 'terms':
      return offerTerms(criterion, context);
    case 'admin': {
      const sends = placeSearches(criterion.name).map((search) => offerText(search, context)?.send);
      return sends.every((send) => send !== undefined) ? { send: anyOf(sends), fit: 'wider' } : undefined;
    }
    case 'area':
      return offerArea(criterion, context.lists);
    case 'field':
      return offerField(criterion.name, criterion.value, context);
    case 'date':
      return searchCriteria(criterion, context) && { send: criterion, fit: 'exact' };
    case 'years':
      return searchCriteria(criterion, context) && { send: criterion, fit: 'wider' };
    case 'grade':
      return ownTarget('Grade', criterion.grade);
    case 'listed':
      return ownTarget('ListingDate', [criterion.year, criterion.month].filter(Boolean).join('-'));
    case 'entities':
      return undefined;
  }
}

/**
 * Another service's FullText and Author are taken on trust, unless whole documents are at hand to check.
 * For the rest it has only FullText, which finds more than is asked.
 */
function offerText({ field, match, text }: TextCriterion, context: Context): Offer | undefined {
  const { exact, lists, carries } = context;
  const targets = lists.get('TermTargetList');
  const isTrusted = exact || ((field === 'any' || field === 'who') && !carries.includes('text'));
  const own = isTrusted ? memberOf(targets, TEXT_TARGETS[field]) : undefined;
  const name = own ?? memberOf(targets, TEXT_TARGETS.any);
  const typed = typedWords(tokensOf(text).join(' '), match);
  const sent = sendable(typed, context);
  const isWhole = sent.length === typed.length;
  if (!name || sent.length === 0 || (match === 'ANY' && !isWhole)) return undefined;
  const values = match === 'ANY' ? sent : [sent.join(' ')];
  const isPhrase = match === 'EXACT' && words(text).length > 1;
  return {
    send: anyOf(values.map((value) => ({ kind: 'field', name, value }))),
    fit: own && isWhole && !isPhrase ? 'exact' : 'wider',
  };
}

function offerTerms(criterion: TermsCriterion, context: Context): Offer | undefined {
  const offers = broadestLabels(criterion).map((text) =>
    offerText({ kind: 'text', field: 'type', match: 'ALL', text }, context),
  );
  if (offers.length === 0 || !offers.every((offer) => offer !== undefined)) return undefined;
  return { send: anyOf(offers.map(({ send }) => send)), fit: 'wider' };
}

/** The service itself defines what these fields mean, so its answer is exact by definition. */
function offerField(asked: string, value: string, context: Context): Offer | undefined {
  const list = [SCOPE, ORIGINAL_FORMAT].find((name) => memberKey(name) === memberKey(asked));
  if (list) return { send: { kind: 'field', name: list, value }, fit: 'exact' };
  const name = memberOf(context.lists.get('TermTargetList'), asked);
  const typed = tokensOf(value);
  const sent = sendable(typed, context);
  if (!name || sent.length === 0) return undefined;
  return {
    send: { kind: 'field', name, value: sent.join(' ') },
    fit: sent.length === typed.length ? 'exact' : 'wider',
  };
}

/** Text as typed, split wherever a Term would give it a meaning: at spaces, plus signs and doubled quotes. */
function tokensOf(text: string): string[] {
  return text.split(/[\s+]+|""/).filter((token) => words(token).length > 0);
}

function sendable(tokens: readonly string[], { exact }: Context): string[] {
  return tokens.filter((token) => exact || !RESERVED.test(token));
}
