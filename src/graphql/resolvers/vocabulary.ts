import type { GqlResolvers } from '../generated.ts';
import { pageSize } from '../paging.ts';
import { parsePoint } from '../parse-where.ts';

export const vocabularyResolvers: GqlResolvers = {
  Query: {
    terms: (_, { thesaurus, startsWith, broader, first }, { vocabulary, limits }) =>
      vocabulary.thesaurus.search({
        thesaurus: thesaurus ?? undefined,
        startsWith: startsWith ?? undefined,
        broader: broader ?? undefined,
        first: pageSize(first, 20, limits),
      }),
    places: (_, { startsWith, kind, within, first }, { vocabulary, limits }) =>
      vocabulary.gazetteer.search({
        startsWith: startsWith ?? undefined,
        kind: kind ?? undefined,
        within: within ?? undefined,
        first: pageSize(first, 20, limits),
      }),
    periods: (_, __, { vocabulary }) => vocabulary.periods.all,
    locate: (_, { point }) => parsePoint(point),
  },

  Term: {
    broader: (term, _, { vocabulary }) => vocabulary.thesaurus.broader(term),
    narrower: (term, _, { vocabulary }) => vocabulary.thesaurus.narrower(term),
  },

  Place: {
    within: ({ within }, _, { vocabulary }) =>
      within === undefined ? null : vocabulary.gazetteer.get(within),
  },
};
