// Writes a query as the condition that a feature service takes: SQL for ArcGIS, CQL2 for OGC API Features,
// and an XML filter for WFS. A condition must never lose a match. Where a criterion cannot be written safely its
// condition is `true`, and the gateway filters the records afterwards.
import { cellText } from '../../../core/columns/cell-text.ts';
import type { ColumnMapping, Role } from '../../../core/columns/column-mapping.ts';
import { columnKey } from '../../../core/columns/role-clues.ts';
import type { Criterion, Query, TextField, TextMatch } from '../../../core/query/query.ts';
import { parseGrade, type Grade } from '../../../core/record.ts';
import { words } from '../../../core/text/words.ts';
import { placeSpellings } from '../../../core/text/place-key.ts';
import { broadestLabels } from '../keyword-search/broadest-labels.ts';
import { NO_DATE } from './conventions.ts';
import type { Abilities, Column, Layer } from './feature-service.ts';
import { TEXT_ROLES } from './holdings.ts';
import { allHold, anyHolds, SQL, type Condition, type Syntax } from './syntax.ts';
import { wordPatterns } from './word-patterns.ts';

interface ConditionOptions extends Abilities {
  readonly accents: boolean;
}

/** Starts the uid of a feature whose uid column is empty, so that its id is not taken for another's uid. */
export const UNNUMBERED = 'feature-';

export const LEVEL_ROLES = { COUNTY: 'county', DISTRICT: 'district', PARISH: 'parish' } as const;

/** LIKE patterns for each grade. Every spelling that `parseGrade` reads matches at least one. */
const GRADE_PATTERNS: Readonly<Partial<Record<Grade, readonly string[]>>> = {
  I: ['%I%', '%1%'],
  II: ['%I%I%', '%2%'],
  'II*': ['%*%', '%STAR%'],
  'B+': ['%B%'],
  B1: ['%B%1%'],
  B2: ['%B%2%'],
};

/** Databases disagree on what a backslash, a bracket or a letter beyond ASCII means in a literal. */
const AWKWARD = /[^\w !#$&()*,./:;<=>?@{|}~-]/gu;
/** SQL Server refuses dates before 1753. These years leave room for a spare day at either end. */
const FIRST_SAFE_YEAR = 1754;
const LAST_SAFE_YEAR = 9998;
const DAY_MS = 86_400_000;
const GUID = /^\{?[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\}?$/i;

/** Writes conditions that find a query's matches, and maybe more unless `isExact` says otherwise. */
export class Conditions {
  readonly #layer: Layer;
  readonly #roles: ColumnMapping['roles'];
  readonly #options: ConditionOptions;
  readonly #syntax: Syntax;

  constructor(layer: Layer, { roles }: ColumnMapping, options: ConditionOptions) {
    this.#layer = layer;
    this.#roles = roles;
    this.#options = options;
    this.#syntax = layer.dialect.syntax ?? SQL;
  }

  for(query: Query): Condition {
    switch (query.kind) {
      case 'and':
        return this.#all(query.parts.map((part) => this.for(part)));
      case 'or':
        return this.#any(query.parts.map((part) => this.for(part)));
      case 'text':
        return this.#words(this.#textColumns(query.field), query.text, query.match);
      case 'admin': {
        const columns = this.#columns([LEVEL_ROLES[query.level]]);
        return this.#any(placeSpellings(query.name).map((spelling) => this.#words(columns, spelling)));
      }
      case 'terms':
        return this.#any(broadestLabels(query).map((label) => this.#words(this.#columns(['types']), label)));
      case 'field':
        return this.#words(this.columnsNamed(query.name), query.value);
      case 'grade':
        return this.#any(this.#columns(['grade']).map((column) => this.#grade(column, query.grade)));
      case 'listed':
        if (!this.#options.dates) return true;
        return this.#any(
          this.#columns(['listed']).map((column) => this.#during(column, query.year, query.month)),
        );
      case 'uid':
        if (!this.#roles.uid || query.uid.startsWith(UNNUMBERED)) return true;
        return this.#any(this.#columns(['uid']).map((column) => this.#equals(column, query.uid)));
      default:
        return true;
    }
  }

  isExact(criterion: Criterion): boolean {
    const { grades, dates } = this.#options;
    if (criterion.kind === 'grade') return grades !== undefined;
    // The service would count the date that stands for none.
    return criterion.kind === 'listed' && dates === 'exact' && criterion.year !== parseInt(NO_DATE);
  }

  columnsNamed(typed: string): Column[] {
    return this.#layer.columns.filter(({ name }) => columnKey(name) === columnKey(typed));
  }

  /** The one column that holds grades, if they are written out in it. */
  get gradeColumn(): Column | undefined {
    const [column, ...more] = this.#columns(['grade']);
    return more.length === 0 && column?.type === 'text' && !column.codes ? column : undefined;
  }

  /** A condition for any grade but these values. It is undefined if it cannot be written exactly. */
  gradeOtherThan(values: readonly string[]): string | undefined {
    const identifier = this.gradeColumn?.identifier;
    // The plus of B+ is safe where it is only compared, and is in no pattern.
    const isAwkward = (value: string): boolean => value.replaceAll('+', '').search(AWKWARD) >= 0;
    if (identifier === undefined || values.some(isAwkward)) return undefined;
    return this.#syntax.filledButNot(identifier, String(this.#among(identifier, values)));
  }

  /** A condition for one listing day. It is undefined if the service's time zone could shift the day. */
  listedOn(day: string): string | undefined {
    const [column, ...more] = this.#columns(['listed']);
    const start = Date.parse(day);
    const isSound = more.length === 0 && (column?.type === 'date' || this.#layer.keepsUtc);
    const condition = column && isSound && this.#between(column, start, start + DAY_MS);
    return typeof condition === 'string' ? condition : undefined;
  }

  /** Text among the years may name a period, which a search for any words looks in. */
  #textColumns(field: TextField): Column[] {
    const dating = field === 'any' ? this.#columns(['years']).filter(({ type }) => type === 'text') : [];
    return [...this.#columns(TEXT_ROLES[field]), ...dating];
  }

  #columns(roles: readonly Role[]): Column[] {
    const names = roles.flatMap((role) => this.#roles[role] ?? []);
    return this.#layer.columns.filter(({ name }) => names.includes(name));
  }

  #words(columns: readonly Column[], text: string, match: TextMatch = 'ALL'): Condition {
    const each = wordPatterns(text, this.#options.accents).map(({ word, patterns }) =>
      this.#any(columns.map((column) => this.#fits(column, patterns, (name) => words(name).includes(word)))),
    );
    return match === 'ANY' ? this.#any(each) : this.#all(each);
  }

  #grade(column: Column, grade: Grade): Condition {
    const spellings = this.#options.grades?.filter((value) => parseGrade(cellText(value) ?? '') === grade);
    if (spellings && column.identifier !== undefined) return this.#among(column.identifier, spellings);
    const patterns = GRADE_PATTERNS[grade] ?? [`%${grade}%`];
    const fits = this.#fits(column, patterns, (name) => parseGrade(name) === grade);
    // The pattern for grade I also matches grade II, which nine listed buildings in ten have. Leaving those
    // out saves fetching most of the layer.
    const gradeTwo = grade === 'I' && !column.codes && this.#like(column, '%II%');
    return typeof gradeTwo === 'string' ? this.#all([fits, this.#syntax.not(gradeTwo)]) : fits;
  }

  /**
   * Matches a written value by the patterns. In a column of codes, it matches the codes whose names are
   * wanted. A text code with no name is shown as it is stored, so the patterns apply to it too.
   */
  #fits(column: Column, patterns: readonly string[], isWanted: (name: string) => boolean): Condition {
    const { identifier, codes, type } = column;
    const written = patterns.map((pattern) => this.#like(column, pattern));
    if (!codes || identifier === undefined) return this.#any(written);
    const wanted = new Set(codes.filter(({ name }) => isWanted(name)).map(({ code }) => this.#literal(code)));
    const coded = wanted.size > 0 && this.#syntax.oneOf(identifier, [...wanted]);
    return type === 'text' ? this.#any([coded, ...written]) : coded;
  }

  #like({ identifier, type }: Column, pattern: string): Condition {
    if (identifier === undefined || type !== 'text') return true;
    return this.#layer.dialect.like?.(identifier, pattern) ?? true;
  }

  /**
   * Matches a year or a month. Unless dates are known to be exact, a day is added at each end, because the
   * service may compare times in its own zone.
   */
  #during(column: Column, year: number, month?: number): Condition {
    if (year < FIRST_SAFE_YEAR || year > LAST_SAFE_YEAR) return true;
    const spare = this.#options.dates === 'exact' ? 0 : DAY_MS;
    return this.#between(
      column,
      Date.UTC(year, (month ?? 1) - 1) - spare,
      Date.UTC(year, month ?? 12) + spare,
    );
  }

  #between({ identifier, type }: Column, start: number, end: number): Condition {
    if (identifier === undefined || (type !== 'date' && type !== 'timestamp')) return true;
    const day = (time: number): string =>
      this.#layer.dialect.day(new Date(time).toISOString().slice(0, 10), type);
    return this.#all([
      this.#syntax.compare(identifier, '>=', day(start)),
      this.#syntax.compare(identifier, '<', day(end)),
    ]);
  }

  #equals(column: Column, uid: string): Condition {
    const { identifier, type, codes } = column;
    if (identifier === undefined || codes) return true;
    const is = (literal: string): string => this.#syntax.compare(identifier, '=', literal);
    if (type === 'number') return /^-?\d{1,16}(\.\d+)?$/.test(uid) && is(this.#syntax.number(uid));
    if (type === 'guid') return GUID.test(uid) && is(this.#literal(uid));
    if (type !== 'text') return true;
    const pattern = uid.replace(AWKWARD, '_');
    const whole = pattern === uid ? is(this.#literal(uid)) : this.#like(column, pattern.toUpperCase());
    // A fixed-width column pads its values with spaces.
    const padded = this.#layer.dialect.like !== undefined && this.#like(column, `${pattern.toUpperCase()} %`);
    return this.#any([whole, padded]);
  }

  #literal(value: string | number): string {
    return typeof value === 'number' ? this.#syntax.number(String(value)) : this.#syntax.text(value);
  }

  /** Basic CQL2 has no IN. */
  #among(identifier: string, values: readonly string[]): Condition {
    return this.#any(values.map((value) => this.#syntax.compare(identifier, '=', this.#literal(value))));
  }

  #all(parts: readonly Condition[]): Condition {
    return allHold(parts, this.#syntax);
  }

  #any(parts: readonly Condition[]): Condition {
    return anyHolds(parts, this.#syntax);
  }
}
