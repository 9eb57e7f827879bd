import type { ColumnMapping } from '../../core/columns/column-mapping.ts';
import { isNearBritain } from '../../core/geo/location.ts';
import { hasAspect } from '../../core/query/aspects.ts';
import { givesPosition } from './blur.ts';
import type { Resource } from './continuations.ts';
import type { RefusedRow, Table, TableRow } from './formats/table.ts';
import { PortraitTally, type Portrait } from './portrait.ts';
import type { MadeRecord } from './record-maker.ts';
import type { Survey } from './survey.ts';
import type { TableSettings } from './table-settings.ts';

/** How many rows something is true of, and where the first of them are. */
export interface Tally {
  count: number;
  readonly places: TableRow['place'][];
}

/** What was made of a table. It is kept in the index, so a later start tells the same story. */
export interface LoadReport {
  readonly format: string;
  readonly unit: Table['unit'];
  readonly mapping: ColumnMapping;
  readonly hasGeometry: boolean;
  readonly hasRecords: boolean;
  readonly loaded: number;
  readonly portrait: Portrait;
  /** Loaded, but on no map. */
  readonly unlocated: Tally;
  /** Loaded, but far from Britain and Ireland, which is usually a mistake. */
  readonly distant: Tally;
  /** Loaded under a longer uid, as an earlier row has the same one. */
  readonly repeated: Tally;
  /** Joined to the record of the row above, whose id they share. */
  readonly joined: Tally;
  /** Left out, by reason. */
  readonly refused: readonly (Tally & { readonly reason: string })[];
  /** Cells that could not be read as what their column holds, by column. */
  readonly unreadable: readonly (Tally & {
    readonly column: string;
    readonly expected: string;
    readonly example: string;
  })[];
  /** Loaded as written, but in a way that may mislead a search, by reason. */
  readonly doubtful: LoadReport['refused'];
  readonly blurred: number;
  /** The columns, or parts of XML records, that blurred records show only to registered users, and how many do. */
  readonly withheld: readonly { readonly name: string; readonly count: number }[];
  /** The columns, other than the position itself, that blurred records show to nobody. */
  readonly dropped: readonly string[];
  readonly registeredOnly: number;
  readonly notes: readonly string[];
}

const PLACES_KEPT = 100;
const DOUBTS_KEPT = 20;
const UNJOINED =
  'The mapping file has no version, so every row stays a record of its own. To join rows that continue the one above, add "version: 2" to it.';

/** Counts what becomes of each row. */
export class LoadTally {
  readonly #counts = { loaded: 0, blurred: 0, registeredOnly: 0 };
  readonly #tallies = {
    unlocated: emptyTally(),
    distant: emptyTally(),
    repeated: emptyTally(),
    joined: emptyTally(),
  };
  readonly #refused = new Map<string, LoadReport['refused'][number]>();
  readonly #doubtful = new Map<string, LoadReport['doubtful'][number]>();
  readonly #portrait = new PortraitTally();
  readonly #withheld = new Map<string, number>();
  readonly #unreadable = new Map<string, LoadReport['unreadable'][number]>();

  refuse({ place, refused: reason }: RefusedRow): void {
    const entry = this.#refused.get(reason) ?? { ...emptyTally(), reason };
    this.#refused.set(reason, count(entry, place));
  }

  load(
    [{ place }, ...continuations]: Resource,
    { forRegistered: record, forAnyone, problems, doubts, repeated, blurred, withheld }: MadeRecord,
  ): void {
    const { location } = record;
    this.#counts.loaded++;
    this.#portrait.add(record, forAnyone);
    if (blurred) this.#counts.blurred++;
    for (const name of withheld) this.#withheld.set(name, (this.#withheld.get(name) ?? 0) + 1);
    if (!forAnyone) this.#counts.registeredOnly++;
    for (const row of continuations) count(this.#tallies.joined, row.place);
    if (repeated) count(this.#tallies.repeated, place);
    if (!hasAspect(record, 'location')) count(this.#tallies.unlocated, place);
    if (location && !isNearBritain([location.longitude, location.latitude]))
      count(this.#tallies.distant, place);
    for (const doubt of doubts) {
      const reason =
        this.#doubtful.has(doubt) || this.#doubtful.size < DOUBTS_KEPT ? doubt : 'others like these';
      this.#doubtful.set(reason, count(this.#doubtful.get(reason) ?? { ...emptyTally(), reason }, place));
    }
    for (const { column, expected, value } of problems) {
      const entry = this.#unreadable.get(column) ?? {
        ...emptyTally(),
        column,
        expected,
        example: blurred ? '' : value,
      };
      this.#unreadable.set(column, count(entry, place));
    }
  }

  report(
    { format, unit, notes }: Table,
    { mapping, hasGeometry, hasRecords }: Survey,
    settings: TableSettings,
  ): LoadReport {
    const { blurred, registeredOnly } = this.#counts;
    const idle = [
      settings.blur?.where && blurred === 0 ? 'blur' : undefined,
      settings.registeredOnly?.where && registeredOnly === 0 ? 'registeredOnly' : undefined,
    ].flatMap((name) =>
      name
        ? `No ${unit} has the values that "${name}" asks for, so it protects nothing. Check their spelling.`
        : [],
    );
    const unjoined = settings.version === 1 && this.#tallies.repeated.count > 0 ? [UNJOINED] : [];
    const placing = [...(mapping.roles.locality ?? []), ...mapping.others].filter((column) =>
      givesPosition(column, mapping),
    );
    return {
      format,
      unit,
      mapping,
      hasGeometry,
      hasRecords,
      ...this.#counts,
      ...this.#tallies,
      portrait: this.#portrait.portrait,
      withheld: [...this.#withheld].map(([name, records]) => ({ name, count: records })),
      dropped: blurred > 0 ? placing : [],
      refused: [...this.#refused.values()].sort((a, b) => b.count - a.count),
      unreadable: [...this.#unreadable.values()],
      doubtful: [...this.#doubtful.values()],
      notes: [...notes, ...mapping.notes, ...idle, ...unjoined],
    };
  }
}

function emptyTally(): Tally {
  return { count: 0, places: [] };
}

function count<T extends Tally>(tally: T, place: TableRow['place']): T {
  if (tally.count++ < PLACES_KEPT) tally.places.push(place);
  return tally;
}
