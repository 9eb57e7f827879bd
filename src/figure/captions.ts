// The words at the head of a figure. They name whatever narrowed the search, so that a map of some of an area's
// records is never taken for a map of them all.
import { measuredShape } from '../../core/query/measure.ts';
import { conjunctsOf, criteriaOf, type Criterion, type Query } from '../../core/query/query.ts';
import { FACET_FIELDS } from '../../core/table/facet-values.ts';
import { counted } from '../../core/text/counted.ts';
import { distanceText } from '../../tiles/study-area.ts';
import type { Selection } from '../export/choose-records.ts';
import type { Order } from '../merge/order-rows.ts';
import { describeCriterion } from '../search/plan/describe-criterion.ts';
import { isRoute } from './layout/ground.ts';

const ORDER_WORDS: Readonly<Record<Order, string>> = {
  DISTANCE: 'by distance',
  TITLE: 'by title',
  RELEVANCE: 'by relevance',
  EARLIEST: 'by date, earliest first',
  LATEST: 'by date, latest first',
  UPDATED: 'by when they were updated',
};

export function defaultTitle(query: Query): string {
  const shape = measuredShape(query);
  if (!shape) return 'Heritage records';
  if (shape.type === 'circle') return `Heritage records within ${distanceText(shape.metres)}`;
  if (shape.type !== 'area') return 'Heritage records in the search area';
  const site = isRoute(shape) ? 'route' : 'site';
  return shape.bufferMetres > 0
    ? `Heritage records within ${distanceText(shape.bufferMetres)} of the ${site}`
    : `Heritage records on the ${site}`;
}

export function subtitleOf(query: Query, { filter, collapse, order }: Selection, count: number): string {
  const plain = new Set<Query>(conjunctsOf(query));
  const criteria = criteriaOf(query)
    .filter(({ kind }) => kind !== 'area')
    // Under OR or NOT, a value that was quoted alone would give the wrong sense.
    .map((criterion) => (plain.has(criterion) ? withValue(criterion) : describeCriterion(criterion)));
  const facets = FACET_FIELDS.flatMap((field) => {
    const chosen = filter.chosen(field);
    return chosen ? `${field.toLowerCase()} (${[...chosen].join(', ')})` : [];
  });
  const limits = [...new Set([...criteria, ...facets])];
  const sentences = [
    `${counted(count, 'record')}${order && count > 0 ? `, numbered ${ORDER_WORDS[order]}` : ''}.`,
    limits.length > 0 && `Limited by ${limits.join('; ')}.`,
    collapse && 'Records of the same thing are shown once.',
  ];
  return sentences.filter(Boolean).join(' ');
}

function withValue(criterion: Criterion): string {
  const name = describeCriterion(criterion);
  return criterion.kind === 'text' ? `${name} “${criterion.text}”` : name;
}
