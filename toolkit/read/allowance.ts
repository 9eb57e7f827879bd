// What anonymous users are shown of a blurred record. Prose can give a position in ways that no pattern will find,
// and a link, a photograph or a register's number can lead to it. So these are withheld unless the mapping allows them.
import { cellText } from '../../core/columns/cell-text.ts';
import type { ColumnMapping, Role, Row } from '../../core/columns/column-mapping.ts';
import { findColumn } from '../../core/columns/recognise-columns.ts';
import { columnKey } from '../../core/columns/role-clues.ts';
import { InputError, quote } from '../../core/input-error.ts';
import { ORIGINAL_FORMAT } from '../../core/original.ts';
import type { HeritageRecord } from '../../core/record.ts';
import { givesPosition } from './blur.ts';
import type { Survey } from './survey.ts';
import type { TableSettings } from './table-settings.ts';

/** The parts of a record that are withheld, and that `blur.allow` may name. */
const PARTS = [
  'summary',
  'description',
  'people',
  'sources',
  'url',
  'images',
  'identifiers',
  'fields',
] as const;
type Part = (typeof PARTS)[number];

/** The roles whose columns feed those parts. */
const FEEDS: readonly (readonly [Role, Part])[] = [
  ['summary', 'summary'],
  ['otherNames', 'summary'],
  ['description', 'description'],
  ['people', 'people'],
  ['sources', 'sources'],
  ['url', 'url'],
  ['images', 'images'],
];

export class Allowance {
  /** How to read a blurred row for anonymous users. One part may have several columns, of which only some are allowed. */
  readonly mapping: ColumnMapping;
  readonly #survey: Survey;
  readonly #parts = new Set<Part>();
  readonly #columns = new Set<string>();
  readonly #restricted: readonly string[];

  /**
   * @param survey with the mapping by which anonymous users see a row that is not blurred.
   * @throws InputError when the settings allow something that is not there, or that cannot be shown.
   */
  constructor({ blur, hide = [], registeredOnly }: TableSettings, survey: Survey) {
    const { mapping, columns } = survey;
    const found = (names: readonly string[] = []): string[] => names.map((name) => findColumn(name, columns));
    this.#survey = survey;
    this.#restricted = found(registeredOnly?.columns);
    // The name of a document's format says nothing of where its record is.
    if (survey.hasRecords) this.#columns.add(ORIGINAL_FORMAT);
    for (const typed of blur?.allow ?? []) this.#allow(typed, found(hide));

    const roles = { ...mapping.roles };
    for (const [role, part] of FEEDS) roles[role] &&= roles[role].filter((name) => this.#allows(part, name));
    const registers = mapping.registers.filter(({ column }) => this.#allows('identifiers', column));
    this.mapping = { ...mapping, roles, registers };
  }

  /**
   * What anonymous users see of a record that was read by `mapping` and then blurred. Each part that they see is
   * named here, so any other is withheld.
   */
  narrow(record: HeritageRecord): HeritageRecord {
    const { uid, entity, title, types, periods, spans, places, grade, listed, dates, location, rights } =
      record;
    const ifAllowed = <P extends Part>(part: P): HeritageRecord[P] | undefined =>
      this.#shows(part) ? record[part] : undefined;
    const fields = record.fields?.filter(({ name }) => this.#allows('fields', name));
    return {
      ...{ uid, entity, title, types, periods, spans, places, grade, listed, dates, location, rights },
      summary: ifAllowed('summary'),
      description: ifAllowed('description'),
      people: ifAllowed('people') ?? [],
      sources: ifAllowed('sources'),
      url: ifAllowed('url'),
      images: ifAllowed('images'),
      identifiers: ifAllowed('identifiers'),
      fields: fields?.length ? fields : undefined,
    };
  }

  /** Whether a record's uid is its number in a national register, which would give its position to anyone who asked. */
  withholdsUid({ uid, identifiers = [] }: HeritageRecord): boolean {
    const [column = ''] = this.mapping.roles.uid ?? [];
    return identifiers.some(({ value }) => value === uid) && !this.#allows('identifiers', column);
  }

  /** What `blur.allow` would have to name for anonymous users to see as much of a blurred record as registered ones. */
  withheldFrom(record: HeritageRecord, cells: Row): string[] {
    const filled = PARTS.filter((part) => record[part]?.length && !this.#parts.has(part));
    const names = filled.flatMap((part) => {
      if (part === 'fields') return record.fields?.map(({ name }) => (name in cells ? name : part)) ?? [];
      if (this.#survey.hasRecords) return [part];
      return this.#columnsOf(part).filter((column) => cellText(cells[column]) !== undefined);
    });
    return [...new Set(names)].filter((name) => !this.#columns.has(name) && !this.#restricted.includes(name));
  }

  /** A name means a column if there is one, and otherwise a part. XML records have their parts whatever their fields. */
  #allow(typed: string, hidden: readonly string[]): void {
    const { columns, mapping, hasRecords } = this.#survey;
    const part = PARTS.find((name) => name === columnKey(typed));
    if (part && (hasRecords || !columns.some((name) => columnKey(name) === part))) {
      this.#parts.add(part);
      return;
    }
    const column = findColumn(typed, columns);
    if (hidden.includes(column)) throw cannotAllow(column, 'it is hidden');
    if (this.#restricted.includes(column)) throw cannotAllow(column, 'it is for registered users only');
    const isProse = FEEDS.some(([role]) => mapping.roles[role]?.includes(column));
    if (!isProse && givesPosition(column, mapping)) throw cannotAllow(column, 'it may give their position');
    this.#columns.add(column);
  }

  #allows(part: Part, column: string): boolean {
    return this.#parts.has(part) || this.#columns.has(column);
  }

  #shows(part: Part): boolean {
    return this.#parts.has(part) || this.#columnsOf(part).some((column) => this.#columns.has(column));
  }

  #columnsOf(part: Part): string[] {
    const { mapping, hasRecords } = this.#survey;
    if (hasRecords) return [];
    if (part === 'identifiers') return mapping.registers.map(({ column }) => column);
    return FEEDS.flatMap(([role, fed]) => (fed === part ? (mapping.roles[role] ?? []) : []));
  }
}

function cannotAllow(column: string, reason: string): InputError {
  return new InputError(
    'BAD_CONFIGURATION',
    `Blurred records cannot show ${quote(column)}, as ${reason}. Take it out of blur.allow or --blur-allow.`,
  );
}
