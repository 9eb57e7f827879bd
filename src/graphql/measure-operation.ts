// Estimates the size and cost of an operation from its document, for check-operation.ts to hold to the limits.
import {
  getNamedType,
  getNullableType,
  isListType,
  isObjectType,
  Kind,
  valueFromASTUntyped,
  type DocumentNode,
  type FieldNode,
  type GraphQLObjectType,
  type GraphQLSchema,
  type OperationDefinitionNode,
  type SelectionSetNode,
} from 'graphql';
import type { Limits } from '../config/schema.ts';

/** Most fields cost 1. These may each cost a provider a call, or hold thousands of numbers. */
const CALL_COST = 500;
const CALLS = new Set([
  'Record.detail',
  'Record.geometry',
  'RecordDetail.html',
  'RecordDetail.source',
  'ProviderResult.html',
  'Query.record',
]);
const SEARCHES = new Set(['Query.search', 'Query.session']);
/** What is assumed of a list whose length the document does not say. */
const USUAL_PAGE = 20;
const USUAL_LIST = 3;
/**
 * Asking for the narrower terms of a broader term lists all of a term's siblings, of which there may be this
 * many.
 */
const SIBLING_TERMS = 300;

export interface Operation {
  readonly schema: GraphQLSchema;
  readonly document: DocumentNode;
  readonly operation: OperationDefinitionNode;
  readonly variables: Readonly<Record<string, unknown>> | null | undefined;
}

export type Limited = 'depth' | 'aliases' | 'searches' | 'cost';
export type Size = Readonly<Record<Limited, number> & { narrows: boolean }>;

export function measureOperation(
  { schema, document, operation, variables }: Operation,
  limits: Limits,
  configured: number,
): Size {
  const fragments = new Map(
    document.definitions.flatMap((node) =>
      node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node.selectionSet]] : [],
    ),
  );
  const values: Record<string, unknown> = { ...variables };
  for (const { variable, defaultValue } of operation.variableDefinitions ?? []) {
    // A null that is sent stands: for `providers` it means all of them.
    const name = variable.name.value;
    if (defaultValue && values[name] === undefined) values[name] = valueFromASTUntyped(defaultValue);
  }
  // A fragment is measured once for each number of providers, however often it is spread.
  const measured = new Map<SelectionSetNode, Size[]>();

  const ofSelections = (
    set: SelectionSetNode | undefined,
    type: GraphQLObjectType | undefined,
    providers: number,
  ): Size => {
    const size = { depth: 0, aliases: 0, searches: 0, cost: 0, narrows: false };
    if (!set) return size;
    const known = measured.get(set) ?? [];
    if (known[providers]) return known[providers];
    for (const node of set.selections) {
      const part =
        node.kind === Kind.FIELD
          ? ofField(node, type, providers)
          : ofSelections(
              node.kind === Kind.INLINE_FRAGMENT ? node.selectionSet : fragments.get(node.name.value),
              type,
              providers,
            );
      size.depth = Math.max(size.depth, part.depth);
      size.aliases += part.aliases;
      size.searches += part.searches;
      size.cost += part.cost;
      size.narrows ||= part.narrows;
    }
    known[providers] = size;
    measured.set(set, known);
    return size;
  };

  const ofField = (node: FieldNode, parent: GraphQLObjectType | undefined, searched: number): Size => {
    const named = argumentOf(node, 'providers');
    const providers = named == null ? searched : Math.min(searched, Array.isArray(named) ? named.length : 1);
    const field = parent?.getFields()[node.name.value];
    const type = getNamedType(field?.type);
    const inner = ofSelections(node.selectionSet, isObjectType(type) ? type : undefined, providers);
    const name = `${parent?.name ?? ''}.${node.name.value}`;
    // Estimate how many times the field's own selection will be resolved.
    let repeats = 1;
    if (name === 'Search.results' || name === 'Query.providers') repeats = providers;
    else if (name === 'Term.broader' && inner.narrows) repeats = SIBLING_TERMS;
    else if (field?.args.some((arg) => arg.name === 'first')) repeats = firstOf(node);
    else if (name !== 'RecordConnection.nodes' && isListType(getNullableType(field?.type)))
      repeats = USUAL_LIST;
    return {
      // Introspection is deep by nature, and GraphQL's own validation bounds it.
      depth: field ? inner.depth + 1 : 1,
      aliases: inner.aliases + Number(node.alias !== undefined),
      searches: inner.searches + Number(SEARCHES.has(name)),
      cost: (CALLS.has(name) ? CALL_COST : 1) + repeats * inner.cost,
      narrows: inner.narrows || name === 'Term.narrower',
    };
  };

  const argumentOf = (node: FieldNode, wanted: string): unknown => {
    const argument = node.arguments?.find(({ name }) => name.value === wanted);
    return argument && valueFromASTUntyped(argument.value, values);
  };

  const firstOf = (node: FieldNode): number => {
    const first = argumentOf(node, 'first');
    // One over the page limit is refused later, in words that say so.
    return typeof first === 'number' ? Math.min(Math.max(1, first), limits.pageSize) : USUAL_PAGE;
  };

  return ofSelections(
    operation.selectionSet,
    schema.getRootType(operation.operation) ?? undefined,
    configured,
  );
}
