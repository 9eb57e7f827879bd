import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { parse, resolve } from 'node:path';
import { convert } from '../core/geo/crs.ts';
import { atOnce, inSlices } from '../core/steps.ts';
import { VERSION } from '../core/version.ts';
import type { Vocabulary } from '../core/vocabulary/vocabulary.ts';
import type { Dataset, DatasetFacts } from './dataset.ts';
import { Catalogue } from '../catalogue/catalogue.ts';
import { buildIndex, slotName, indexFolder, indexPath, reuseIndex } from '../catalogue/index-cache.ts';
import { INDEX_FORMAT, READING_VERSION, type IndexFile } from '../catalogue/index-file.ts';
import { Searcher } from '../catalogue/searcher.ts';
import type { LoadReport } from './read/load-report.ts';
import type { IndexSummary } from './read/read-records.ts';
import { readSettings, sidecarsOf } from './read/read-settings.ts';
import type { TableSettings } from './read/table-settings.ts';
import { isDatabase } from './read/formats/gdal-formats.ts';
import { badFile } from './read/formats/table.ts';
import { contentsOf, titleOf } from './table-files.ts';

export interface OpenOptions {
  readonly vocabulary: Vocabulary;
  /** By default `datasetId(path)`. */
  readonly id?: string;
  /** By default NAME.lychgate.yaml beside the table, if there is one. */
  readonly mappingFile?: string;
  /** Settings as a mapping file holds them, laid over the file's and checked like them. */
  readonly mapping?: object;
  /** By default LYCHGATE_CACHE, or else the user's cache folder. */
  readonly indexDir?: string;
  /** Told how many rows have been read, every 10,000. */
  readonly onProgress?: (rows: number) => void;
}

export interface DatasetReport extends LoadReport {
  readonly path: string;
  readonly mappingFile?: string;
  readonly settings: TableSettings;
  /** Registered users are shown more than others. */
  readonly hasTwoLevels: boolean;
  readonly indexPath: string;
  /** The index was there already. */
  readonly reused: boolean;
}

export interface OpenDataset extends Dataset {
  readonly report: DatasetReport;
  /**
   * Reads the table and its mapping file again, and says whether they had changed. Searches are answered
   * from the old contents until the new are ready, and for good if they cannot be read.
   */
  reload(): Promise<boolean>;
  close(): Promise<void>;
}

/** One state of a table, ready to search. */
interface Edition {
  readonly about: DatasetFacts;
  readonly report: DatasetReport;
  /** By user level. */
  readonly searchers: readonly [Searcher, Searcher];
  readonly file: IndexFile;
}

/** A file's name without its extension, in lower case, with "-" for each run of other things than letters and digits. */
export function datasetId(path: string): string {
  const name = parse(resolve(path)).name.normalize().toLowerCase();
  return name.replace(/[^\p{L}\p{N}]+/gu, '-').replace(/^-/, '') || 'records';
}

/**
 * Makes a table searchable, from its index if that is up to date and otherwise by building one.
 * @throws InputError when the table or its mapping cannot be read.
 */
export async function openDataset(path: string, options: OpenOptions): Promise<OpenDataset> {
  let edition = await openEdition(path, options);
  return {
    vocabulary: options.vocabulary,
    get about() {
      return edition.about;
    },
    get report() {
      return edition.report;
    },
    search: (query, level, keep) => atOnce(edition.searchers[level].search(query, keep)),
    searchInSlices: (query, level, signal, keep) =>
      inSlices(edition.searchers[level].search(query, keep), signal),
    record: (uid, level) => edition.searchers[level].record(uid),
    async reload() {
      // A mapping file that goes missing must not uncover what it withheld.
      const next = await openEdition(path, { ...options, mappingFile: edition.report.mappingFile });
      const changed =
        next.report.indexPath !== edition.report.indexPath ||
        JSON.stringify(next.about) !== JSON.stringify(edition.about);
      // Sessions may still be paging the old matches, so the old file is left for the collector to close.
      if (changed) edition = next;
      else next.file.close();
      return changed;
    },
    close() {
      edition.file.close();
      return Promise.resolve();
    },
  };
}

async function openEdition(path: string, options: OpenOptions): Promise<Edition> {
  const { periods } = options.vocabulary;
  const mappingFile = options.mappingFile ?? sidecarsOf(path).find(existsSync);
  const settings = await readSettings(mappingFile, options.mapping);
  const { title, description, rights, contact, recordLimit, ...reading } = settings;
  const isFile = !isDatabase(path);
  // Nothing says whether a database has changed, so its table is read every time.
  const contents = isFile ? await contentsOf(path) : randomUUID();
  const name = isFile ? path : (settings.sheet ?? '').replace(/^.*\./, '');
  const slot = {
    folder: await indexFolder(options.indexDir),
    // The converted point tells OSTN15 from the Helmert shift.
    family: slotName([
      resolve(path),
      reading,
      periods.all,
      convert([400_000, 300_000], 'BRITISH_GRID', 'WGS84'),
    ]),
    contents: slotName([INDEX_FORMAT, READING_VERSION, VERSION, contents]),
  };

  const editionOf = async (file: IndexFile, reused: boolean): Promise<Edition> => {
    const { report, declared, held, hasTwoLevels } = file.getJson('summary') as IndexSummary;
    const forAnyone = new Searcher(await Catalogue.open(file, 0), recordLimit);
    return {
      about: {
        id: options.id ?? datasetId(name),
        title: title ?? declared.title ?? titleOf(name),
        description: description ?? declared.description,
        rights: rights ?? declared.rights,
        contact,
        ...held,
        recordLimit,
        accuracy: report.blurred === report.loaded ? settings.blur?.metres : undefined,
      },
      report: { ...report, hasTwoLevels, path, mappingFile, settings, indexPath: indexPath(slot), reused },
      searchers: [
        forAnyone,
        hasTwoLevels ? new Searcher(await Catalogue.open(file, 1), recordLimit) : forAnyone,
      ],
      file,
    };
  };
  const build = async (file: IndexFile): Promise<void> => {
    const { loadTable } = await import('./read/load-table.ts');
    file.putJson(
      'summary',
      await loadTable(path, file, { settings, periods, onProgress: options.onProgress }),
    );
    if (isFile && (await contentsOf(path)) !== contents)
      throw badFile(path, 'changed while it was being read. Try again once it has been saved.');
  };
  return (
    (await reuseIndex(slot, (file) => editionOf(file, true))) ??
    editionOf(await buildIndex(slot, build), false)
  );
}
