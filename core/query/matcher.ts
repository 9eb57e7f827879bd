import { liesWithin, touches } from '../geo/shape.ts';
import { originalTexts } from '../original.ts';
import { coveredRuns, type DayRun, type HeritageRecord } from '../record.ts';
import { fold, words } from '../text/words.ts';
import { overlapsSought, spanWithin } from '../time/years.ts';
import { placeMatcher } from '../text/place-key.ts';
import type { AreaCriterion, DateCriterion, Query, TextCriterion, TextField, TextMatch } from './query.ts';

export type Matcher = (record: HeritageRecord) => boolean;

/**
 * The meaning of a query, against which every protocol is measured.
 * A record that lacks what a criterion asks about does not match it, and so does match its negation.
 */
export function matcher(query: Query): Matcher {
  switch (query.kind) {
    case 'and': {
      const parts = query.parts.map(matcher);
      return (record) => parts.every((matches) => matches(record));
    }
    case 'or': {
      const parts = query.parts.map(matcher);
      return (record) => parts.some((matches) => matches(record));
    }
    case 'not': {
      const matches = matcher(query.part);
      return (record) => !matches(record);
    }
    case 'text':
      return textMatcher(query);
    case 'area':
      return areaMatcher(query);
    case 'date':
      return dateMatcher(query);
    case 'uid':
      return (record) => record.uid === query.uid;
    case 'grade':
      return (record) => record.grade === query.grade;
    case 'entities': {
      const wanted = new Set(query.entities.map(fold));
      return (record) => wanted.has(fold(record.entity ?? 'Monument'));
    }
    case 'terms': {
      const wanted = new Set(query.expanded.map(({ label }) => fold(label)));
      return (record) => record.types.some((type) => wanted.has(fold(type)));
    }
    case 'admin': {
      const isWanted = placeMatcher(query.name);
      return (record) => {
        const named = record.places.filter(({ kind }) => kind === query.level);
        if (named.length === 0 && query.boundary) return touches(record, query.boundary);
        return named.some(({ name }) => isWanted(name));
      };
    }
    case 'years': {
      if (query.relation === 'WITHIN')
        return (record) => record.spans.some((span) => spanWithin(span, query.years));
      return (record) => record.spans.some((span) => overlapsSought(span, query));
    }
    case 'listed': {
      const month = query.month === undefined ? '' : String(query.month).padStart(2, '0');
      const prefix = `${String(query.year).padStart(4, '0')}-${month}`;
      return (record) => record.listed?.startsWith(prefix) ?? false;
    }
    case 'field': {
      const key = (name: string): string => words(name).join('');
      const wanted = key(query.name);
      const holds = wordsMatcher(query.value, 'ALL');
      return ({ fields = [] }) =>
        holds(fields.filter(({ name }) => key(name) === wanted).map(({ value }) => value));
    }
  }
}

/** The values that a text search of one field looks in. */
export function textsOf(record: HeritageRecord, field: TextField): readonly string[] {
  const { title, summary, description, types, periods, people } = record;
  switch (field) {
    case 'title':
      return title === undefined ? [] : [title];
    case 'type':
      return types;
    case 'who':
      return people;
    case 'place':
      return record.places.map(({ name }) => name);
    case 'what':
      return [title, summary, description, ...types].filter((text) => text !== undefined);
    case 'any':
      return [...textsOf(record, 'what'), ...periods, ...textsOf(record, 'place'), ...people];
  }
}

function textMatcher({ field, match, text, source }: TextCriterion): Matcher {
  const holds = wordsMatcher(text, match);
  if (source === 'original') return (record) => holds(originalTexts(record));
  if (source === 'account') return ({ summary = '', description = '' }) => holds([summary, description]);
  return (record) => holds(textsOf(record, field));
}

function wordsMatcher(text: string, match: TextMatch): (values: readonly string[]) => boolean {
  const wanted = words(text);
  if (wanted.length === 0) return () => false;
  if (match === 'EXACT') {
    const phrase = ` ${wanted.join(' ')} `;
    return (values) => values.some((value) => ` ${fold(value)} `.includes(phrase));
  }
  return (values) => {
    const present = words(values.join(' '));
    const isPresent = (word: string): boolean => present.includes(word);
    return match === 'ALL' ? wanted.every(isPresent) : wanted.some(isPresent);
  };
}

function areaMatcher({ shape, relation }: AreaCriterion): Matcher {
  if (relation === 'OVERLAPS') return (record) => touches(record, shape);
  if (relation === 'WITHIN') return (record) => liesWithin(record, shape);
  return (record) => Boolean(record.location ?? record.bounds) && !touches(record, shape);
}

const DATE_FIELDS = {
  LAST_REVISION: 'lastRevision',
  INGEST: 'ingest',
  METADATA_UPDATE: 'metadataUpdate',
} as const;

/** A coverage is some runs of days, and meets a condition when any of its days does. */
function dateMatcher(criterion: DateCriterion): Matcher {
  const { target, operator } = criterion;
  return (record) => {
    const day = target === 'COVERAGE' ? undefined : record.dates?.[DATE_FIELDS[target]];
    const stated = target === 'COVERAGE' ? coveredRuns(record) : [{ from: day, to: day }];
    const runs = stated.filter(({ from, to }) => from ?? to);
    const meets = (run: DayRun): boolean => runMeets(run, criterion);
    return operator === 'DOES_NOT_EQUAL' ? runs.length > 0 && runs.every(meets) : runs.some(meets);
  };
}

function runMeets(
  { from = '0000', to = '9999-99' }: DayRun,
  { operator, date, until = '9999-99' }: DateCriterion,
): boolean {
  switch (operator) {
    case 'EQUALS':
      return from <= date && date <= to;
    case 'DOES_NOT_EQUAL':
      return date < from || to < date;
    case 'BEFORE':
      return from < date;
    case 'ON_OR_BEFORE':
      return from <= date;
    case 'AFTER':
      return to > date && from <= until;
    case 'ON_OR_AFTER':
      return to >= date && from <= until;
  }
}
