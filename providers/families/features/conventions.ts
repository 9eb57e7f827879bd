// Reads a feature as its keepers mean it, where they have conventions that its cells alone do not show: a word or a
// date that stands for nothing, a point that is no position, or a link that is made from a number.
import { cellText } from '../../../core/columns/cell-text.ts';
import type { ColumnMapping, Row } from '../../../core/columns/column-mapping.ts';
import { webAddress, type HeritageRecord } from '../../../core/record.ts';
import { PLACEHOLDER, type NamedColumns } from './named-columns.ts';
import type { FeatureSettings } from './settings.ts';

/** Day zero of Windows databases, which they write where there is no date. */
export const NO_DATE = '1899-12-30';
const NO_DATE_MS = Date.parse(NO_DATE);

export class Conventions {
  readonly #named: NamedColumns;
  readonly #blanks: ReadonlySet<string>;
  readonly #termSeparator: string | undefined;
  readonly #termColumns: ReadonlySet<string>;
  readonly #titleColumn: string | undefined;
  readonly #otherNameColumns: ReadonlySet<string>;

  constructor(settings: FeatureSettings, named: NamedColumns, { roles }: ColumnMapping) {
    const { types = [], periods = [], title = [], otherNames = [] } = roles;
    this.#titleColumn = title[0];
    this.#otherNameColumns = new Set(otherNames);
    this.#named = named;
    this.#blanks = new Set(settings.blanks?.map((word) => word.trim().toLowerCase()));
    this.#termSeparator = settings.termSeparator;
    this.#termColumns = new Set([...types, ...periods]);
  }

  /** The row as anyone else would have written it. Most rows need no change, and are not copied. */
  plainRow(row: Row): Row {
    let changed: Record<string, unknown> | undefined;
    for (const name in row) {
      const cell = this.#repeatsTitle(name, row) ? null : this.#plainCell(name, row[name]);
      if (cell === row[name]) continue;
      changed ??= { ...row };
      changed[name] = cell;
    }
    return changed ?? row;
  }

  /** Gives a record the link that its row implies, and takes away a position that its row disowns. */
  finish(record: HeritageRecord, row: Row): HeritageRecord {
    const url = record.url ?? this.#linkOf(row);
    const isUnlocated = this.#named.unlocated.some(
      ({ column, value }) => cellText(row[column])?.toLowerCase() === value.toLowerCase(),
    );
    if (isUnlocated) return { ...record, url, location: undefined, bounds: undefined, geometry: undefined };
    return url === record.url ? record : { ...record, url };
  }

  /** A register in two languages fills in the one name twice where it has no other. */
  #repeatsTitle(name: string, row: Row): boolean {
    if (this.#titleColumn === undefined || name === this.#titleColumn || !this.#otherNameColumns.has(name))
      return false;
    return cellText(row[name]) === cellText(row[this.#titleColumn]);
  }

  #plainCell(name: string, cell: unknown): unknown {
    if (cell instanceof Date) return cell.getTime() === NO_DATE_MS ? null : cell;
    if (typeof cell !== 'string') return cell;
    if (cell.startsWith(NO_DATE) && /^.{10}(Z|[T ][\d:.Z+]*)?$/.test(cell)) return null;
    if (this.#blanks.size > 0 && this.#blanks.has(cell.trim().toLowerCase())) return null;
    const separator = this.#termColumns.has(name) ? this.#termSeparator : undefined;
    return separator === undefined ? cell : cell.replaceAll(separator, '; ');
  }

  /** Undefined if any cell that the link needs is empty. */
  #linkOf(row: Row): string | undefined {
    const { link } = this.#named;
    if (link === undefined) return undefined;
    const isWhole = [...link.matchAll(PLACEHOLDER)].every(
      ([, name = '']) => cellText(row[name]) !== undefined,
    );
    if (!isWhole) return undefined;
    // A lone surrogate would make encodeURIComponent throw, so the text goes through bytes first.
    const encoded = (name: string): string =>
      encodeURIComponent(Buffer.from(cellText(row[name]) ?? '').toString());
    return webAddress(link.replace(PLACEHOLDER, (_, name: string) => encoded(name)));
  }
}
