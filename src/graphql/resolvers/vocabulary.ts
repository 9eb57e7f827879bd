import { InputError, quote } from '../../../core/input-error.ts';
import type { Limits } from '../../config/schema.ts';
import type { GqlResolvers, Maybe } from '../generated.ts';
import { pageSize } from '../paging.ts';
import { parsePoint } from '../parse-where.ts';

export const vocabularyResolvers: GqlResolvers = {
  Query: {
    terms: (_, { thesaurus, startsWith, broader, first }, { vocabulary, limits }) =>
      vocabulary.thesaurus.search({
        thesaurus: thesaurus ?? undefined,
        startsWith: typed(startsWith, limits),
        broader: typed(broader, limits),
        first: pageSize(first, 20, limits),
      }),
    places: (_, { startsWith, kind, within, first }, { vocabulary, limits }) =>
      vocabulary.gazetteer.search({
        startsWith: typed(startsWith, limits),
        kind: kind ?? undefined,
        within: typed(within, limits),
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

function typed(text: Maybe<string>, { textLength }: Limits): string | undefined {
  if (text == null || text.length <= textLength) return text ?? undefined;
  throw new InputError(
    'LIMIT_EXCEEDED',
    `${quote(text)} is longer than the limit of ${textLength} characters.`,
  );
}
