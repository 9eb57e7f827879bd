// What a copy says of itself. A copy is a catalogue's index file with one more part, which holds this summary.
import { IndexFile } from '../../catalogue/index-file.ts';
import type { Aspect } from '../../core/query/aspects.ts';
import type { UserLevel } from '../../core/user-level.ts';
import type { PlaceLevel } from '../../providers/lost-places.ts';
import type { Profile } from '../../providers/provider.ts';
import type { Version } from './copy-folder.ts';

/** Goes up with any change to the shape of the summary. The rest of the file has the index's own format number. */
const COPY_FORMAT = 1;
const SUMMARY_PART = 'copy';

/** The records that a copy has for users of one level. */
export interface Contents {
  /** The level under which the file holds them. Registered users share level 0 where they are shown no more. */
  readonly level: UserLevel;
  readonly count: number;
  /** What at least one record holds. A criterion on anything else cannot be answered from the copy. */
  readonly carries: readonly Aspect[];
  /** The side in metres of the largest square that one of its positions stands for. */
  readonly precision?: number;
  /** Reasons why an answer from it may be incomplete, each a sentence for an end user. Any makes it inexact. */
  readonly caveats: readonly string[];
  /** The levels of place for which the provider had lost a field. Only a search by one of them is in doubt. */
  readonly lostPlaces?: readonly PlaceLevel[];
  /** Where the next harvest takes up, for a provider that reports its changes. */
  readonly mark?: string;
  /** The uids of the records that such a provider sent and that could not be read. */
  readonly damaged?: readonly string[];
  /** How many of the last copy's records it named as deleted, or sent damaged. These do not count as shrinkage. */
  readonly withdrawn?: number;
}

/** Tells one state of a `file` provider's table from another. */
export interface TableMark {
  /** Made from the sizes and times of its files, which are quick to look at. */
  readonly stamp: string;
  readonly contents: string;
}

export interface CopySummary {
  /** Only registered users may search it. */
  readonly restricted: boolean;
  /** For a `file` provider: the table that was read, how many rows were refused, and the account for its operator. */
  readonly table?: TableMark & { readonly refused: number; readonly report: string };
  /** When the provider began to hand over these records, as an ISO 8601 time. */
  readonly harvestedAt: string;
  /** What the provider then said of itself, so that it can be shown while the provider is down. */
  readonly profile: Profile;
  /** One entry for each level that the file holds, lowest first. */
  readonly levels: readonly Contents[];
}

/** One version of a provider's copy. It never changes. */
export interface Copy extends CopySummary {
  readonly provider: string;
  /** Names this version at every instance that shares the data folder. A session stores it. */
  readonly version: string;
  readonly path: string;
  /** When it was put in place, in milliseconds. */
  readonly finishedAt: number;
}

/** What users of a level are shown. Undefined for an anonymous user and a restricted copy. */
export function contentsFor({ levels, restricted }: CopySummary, level: UserLevel): Contents | undefined {
  if (restricted && level === 0) return undefined;
  return levels.findLast((contents) => contents.level <= level);
}

export function writeSummary(file: IndexFile, summary: CopySummary): void {
  file.putJson(SUMMARY_PART, { format: COPY_FORMAT, ...summary });
}

/** @throws Error if the file is damaged, or of another format. */
export function readCopy(provider: string, { name: version, path, finishedAt }: Version): Copy {
  const file = IndexFile.open(path);
  try {
    // This format wrote the summary, which is why its type is taken on trust.
    const { format, ...summary } = file.getJson(SUMMARY_PART) as CopySummary & { format: number };
    if (format !== COPY_FORMAT) throw new Error(`${path} is not a copy of format ${COPY_FORMAT}.`);
    return { ...summary, provider, version, path, finishedAt };
  } finally {
    file.close();
  }
}
