// The next best search, for a provider that lacks a field. A national register is often just names and positions,
// but "Bowl barrow on Oak Down" is still worth finding in a search for barrows.
import { allOf, anyOf, not } from '../../../core/query/combine.ts';
import {
  criteriaOf,
  isCriterion,
  type Criterion,
  type Query,
  type TextField,
} from '../../../core/query/query.ts';
import { singularAndPlural } from '../../../core/text/inflections.ts';
import { fold, tidy, words } from '../../../core/text/words.ts';
import type { Periods } from '../../../core/time/periods.ts';
import { spanWithin, type YearSpan } from '../../../core/time/years.ts';
import type { Capabilities } from '../../../providers/provider.ts';
import { describeCriterion } from './describe-criterion.ts';
import { isKnownToLack } from './holdings.ts';
import { labelled, plan, worstOfEach, type Plan } from './plan.ts';
import { canJudge } from './relax.ts';

/** A plan, which may be for a query that only stands in for the user's. */
export interface BestPlan extends Plan {
  /** What was planned. */
  readonly query: Query;
  /** For each thing that was changed, a sentence that tells the user so. */
  readonly changes: readonly string[];
  /** The names of the criteria that were changed. */
  readonly replaced?: readonly string[];
}

/** A query with what the provider cannot search by replaced or left out. */
interface Rewritten {
  readonly query: Query;
  /** The parts of the original that are not in it, each with what to tell the user. */
  readonly changes: readonly { readonly part: Query; readonly message: string }[];
}

type IsLacking = (criterion: Criterion) => boolean;

/** Providers limit the words in one term, so a long list of them is sent as several. */
const WORDS_TO_A_CRITERION = 16;

const MAY_DIFFER = 'That can miss records, and find others by chance.';

/** Plans the query itself if that can be done, and otherwise the nearest query that can be. */
export function bestPlan(query: Query, capabilities: Capabilities, periods: Periods): BestPlan {
  const direct = plan(query, capabilities);
  if (!direct.skip) return { ...direct, query, changes: [] };

  // Replace as little as will do: first what the provider cannot be asked at all, then all that cannot be checked.
  const cannotAsk: IsLacking = (criterion) =>
    isKnownToLack(criterion, capabilities.holds) ||
    (!canJudge(criterion, capabilities) && !capabilities.offer(criterion));
  const cannotCheck: IsLacking = (criterion) => !canJudge(criterion, capabilities);
  for (const isLacking of [cannotAsk, cannotCheck]) {
    const rewritten = rewrite(query, isLacking, periods);
    if (!rewritten || rewritten.changes.length === 0) continue;
    const planned = plan(rewritten.query, capabilities);
    if (planned.skip) continue;
    const replaced = rewritten.changes.flatMap(({ part }) => labelled(part, 'APPROXIMATE'));
    return {
      requests: planned.requests,
      criteria: inUsersTerms(query, planned, replaced),
      replaced: replaced.map(({ criterion }) => criterion),
      query: rewritten.query,
      changes: [...new Set(rewritten.changes.map(({ message }) => message))],
    };
  }
  return { ...direct, query, changes: [] };
}

/** Undefined when the query depends on something that the provider lacks and that nothing can stand in for. */
function rewrite(query: Query, isLacking: IsLacking, periods: Periods): Rewritten | undefined {
  if (isCriterion(query) || query.kind === 'not') {
    const criterion = isCriterion(query) ? query : query.part;
    if (!isLacking(criterion)) return { query, changes: [] };
    const standIn = standInFor(criterion, periods);
    if (!standIn) return undefined;
    return {
      query: isCriterion(query) ? standIn.query : not(standIn.query),
      changes: [{ part: query, message: standIn.message }],
    };
  }

  const parts = query.parts.map((part) => rewrite(part, isLacking, periods));
  const possible = parts.filter((part) => part !== undefined);
  const impossible = query.parts.filter((_, index) => !parts[index]);
  const queries = possible.map((part) => part.query);
  const changes = possible.flatMap((part) => part.changes);
  if (query.kind === 'and') return impossible.length > 0 ? undefined : { query: allOf(queries), changes };

  // The alternatives that can be searched are still worth having without the others.
  if (possible.length === 0) return undefined;
  const leftOut = impossible.map((part) => {
    const names = [...new Set(criteriaOf(part).filter(isLacking).map(describeCriterion))].join(' or ');
    return {
      part,
      message: `It cannot be searched by ${names}, so the alternatives that need that were left out.`,
    };
  });
  return { query: anyOf(queries), changes: [...changes, ...leftOut] };
}

function standInFor(criterion: Criterion, periods: Periods): { query: Query; message: string } | undefined {
  if (criterion.kind === 'terms') {
    // A thesaurus tells two senses apart in brackets, as in "Bank (earthwork)". A title never does.
    const labels = criterion.expanded.map(({ label }) => tidy(label.replace(/\(.*?\)/g, ' ')));
    const asked = criterion.terms.map(({ label }) => `“${label}”`).join(' or ');
    return {
      query: anyPhrase('title', labels.flatMap(singularAndPlural)),
      message: `It gives no types, so its titles were searched for ${asked}, with narrower terms, synonyms and plurals. ${MAY_DIFFER}`,
    };
  }
  if (criterion.kind === 'text' && criterion.field === 'type') {
    const phrases = criterion.match === 'ANY' ? words(criterion.text) : [criterion.text];
    const forms = phrases
      .flatMap(singularAndPlural)
      .map((text): Query => ({ ...criterion, field: 'title', text }));
    return {
      query: anyOf(forms),
      message: `It gives no types, so its titles were searched for “${criterion.text}”. ${MAY_DIFFER}`,
    };
  }
  if (criterion.kind === 'years' && criterion.period !== undefined) {
    return {
      query: anyPhrase('any', namesOf(criterion.period, criterion.years, periods)),
      message: `It gives no periods or years, so its text was searched for the name of the period, “${criterion.period}”. ${MAY_DIFFER}`,
    };
  }
  return undefined;
}

/** A period's name and its other spellings. Records seldom call themselves prehistoric, so there its parts count too. */
function namesOf(period: string, years: YearSpan, periods: Periods): string[] {
  const isPart = (other: YearSpan | undefined): boolean =>
    /prehistoric/i.test(period) && other !== undefined && spanWithin(other, years);
  const named = periods.all.filter((each) => each.name === period || isPart(each.years));
  return [period, ...named.flatMap(({ name, aliases = [] }) => [name, ...aliases])];
}

/** Finds any one of some phrases in a field, in as few criteria as will do. */
function anyPhrase(field: TextField, phrases: readonly string[]): Query {
  const byWords = new Map(phrases.map((phrase) => [fold(phrase), phrase]));
  byWords.delete('');
  // "Round barrow" finds nothing that "barrow" does not.
  const needed = [...byWords].filter(([folded]) => !shorterRunsOf(folded).some((run) => byWords.has(run)));

  const single = needed.filter(([folded]) => !folded.includes(' ')).map(([, phrase]) => phrase);
  const criteria = needed
    .filter(([folded]) => folded.includes(' '))
    .map(([, text]): Query => ({ kind: 'text', field, match: 'EXACT', text }));
  for (let start = 0; start < single.length; start += WORDS_TO_A_CRITERION) {
    criteria.push({
      kind: 'text',
      field,
      match: 'ANY',
      text: single.slice(start, start + WORDS_TO_A_CRITERION).join(' '),
    });
  }
  return anyOf(criteria);
}

/** Every run of consecutive words in a phrase, except the whole of it. */
function shorterRunsOf(phrase: string): string[] {
  const all = phrase.split(' ');
  const runs = all.flatMap((_, start) =>
    all.slice(start).map((_, extra) => all.slice(start, start + extra + 1).join(' ')),
  );
  return runs.filter((run) => run !== phrase);
}

/** A plan names the criteria that the user gave. Those that were changed are APPROXIMATE, and their stand-ins are not listed. */
function inUsersTerms(original: Query, planned: Plan, replaced: Plan['criteria']): Plan['criteria'] {
  const given = new Set(labelled(original, 'NATIVE').map(({ criterion }) => criterion));
  return worstOfEach([...planned.criteria.filter(({ criterion }) => given.has(criterion)), ...replaced]);
}
