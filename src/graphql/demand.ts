// Works out, from the fields that a request selects, how many records must be fetched. await-search.ts then
// waits for them.
import { collectSubfields } from 'graphql/execution/collectFields.js';
import { assertObjectType, getArgumentValues, type FieldNode, type GraphQLResolveInfo } from 'graphql';
import type { Limits } from '../config/schema.ts';
import type { Source } from '../search/call/source.ts';
import type { GqlProviderResultRecordsArgs, GqlSearchResultsArgs } from './generated.ts';
import { pageSize, placeAfter } from './paging.ts';
import { ShapeCache } from './shape-cache.ts';

/** Fields of Search that need every record fetched, and those of them whose answer depends on what has arrived. */
const NEED_EVERY_RECORD = ['map', 'records', 'record', 'facets', 'exportUrl'];
const MAP_FIGURES = ['points', 'unlocated', 'bounds', 'complete'];

/** What the fields selected on a Search need from the providers. */
export interface Demand {
  readonly everything: boolean;
  /** The reply would be better for a short wait for everything. */
  readonly summarises: boolean;
  /** How many of one provider's records its pages reach to. */
  recordsFrom(source: Source): number;
}

const demands = new ShapeCache<Demand>();

/**
 * Looks ahead at the selection. Records are then fetched before any field is resolved, so that a
 * provider's status and counts describe the very pages that stand beside them in the reply.
 */
export function demandOf(info: GraphQLResolveInfo, limits: Limits): Demand {
  const { fieldNodes, operation, fragments } = info;
  const work = (): Demand => lookAhead(info, limits);
  // Operations that share a fragment can each merge its field with different fields of their own. So the
  // demand is remembered only for a field that stands alone.
  const [field] = fieldNodes;
  return field && fieldNodes.length === 1
    ? demands.get(field, [operation, ...Object.values(fragments)], work)
    : work();
}

function lookAhead(info: GraphQLResolveInfo, limits: Limits): Demand {
  const fieldsOf = (type: string, parent: readonly FieldNode[]): Selected[] => selected(info, type, parent);
  const fields = fieldsOf('Search', info.fieldNodes);

  const ownLists = fields
    .filter(({ name }) => name === 'results')
    .flatMap((results) =>
      fieldsOf('ProviderResult', results.nodes)
        .filter(({ name }) => name === 'records')
        .map((records) => ({ results, records })),
    );
  const linksRecords = ownLists
    .flatMap(({ records }) => fieldsOf('RecordConnection', records.nodes))
    .some(
      ({ name, nodes }) =>
        name === 'nodes' && fieldsOf('Record', nodes).some((field) => field.name === 'sameAs'),
    );

  const pages = ownLists.map(({ results, records }) => {
    const { providers }: GqlSearchResultsArgs = results.args();
    const { first, after }: GqlProviderResultRecordsArgs = records.args();
    return {
      providers,
      first: first == null ? undefined : pageSize(first, 0, limits),
      offset: placeAfter(after).offset,
    };
  });

  return {
    everything: linksRecords || fields.some(({ name }) => NEED_EVERY_RECORD.includes(name)),
    summarises:
      linksRecords ||
      fields.some(({ name, nodes }) =>
        name === 'map'
          ? fieldsOf('SearchMap', nodes).some((field) => MAP_FIGURES.includes(field.name))
          : ['records', 'record', 'facets'].includes(name),
      ),
    recordsFrom: reachOf(pages),
  };
}

interface PageAsked {
  readonly providers: GqlSearchResultsArgs['providers'];
  readonly first: number | undefined;
  readonly offset: number;
}

/** Made apart from the request, so that a remembered demand does not keep the request's variables alive. */
function reachOf(pages: readonly PageAsked[]): Demand['recordsFrom'] {
  return (source) =>
    pages
      .filter(({ providers }) => providers?.includes(source.id) ?? true)
      .reduce((most, { first, offset }) => Math.max(most, offset + (first ?? source.pageSize)), 0);
}

interface Selected {
  readonly name: string;
  readonly nodes: readonly FieldNode[];
  args(): Record<string, unknown>;
}

function selected(info: GraphQLResolveInfo, typeName: string, parent: readonly FieldNode[]): Selected[] {
  const { schema, fragments, variableValues } = info;
  const type = assertObjectType(schema.getType(typeName));
  const fields = collectSubfields(schema, fragments, variableValues, type, parent);
  return [...fields.values()].flatMap((nodes) => {
    const [node] = nodes;
    const field = node && type.getFields()[node.name.value];
    return field
      ? [{ name: field.name, nodes, args: () => getArgumentValues(field, node, variableValues) }]
      : [];
  });
}
