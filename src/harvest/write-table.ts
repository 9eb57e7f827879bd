// Reads a table into a catalogue with the toolkit's own loader, so that it hides and blurs as a published one does.
import { Catalogue } from '../../catalogue/catalogue.ts';
import type { IndexFile } from '../../catalogue/index-file.ts';
import { Periods, type Period } from '../../core/time/periods.ts';
import type { UserLevel } from '../../core/user-level.ts';
import { formatReport } from '../../toolkit/read/format-report.ts';
import { loadTable } from '../../toolkit/read/load-table.ts';
import { titleOf } from '../../toolkit/table-files.ts';
import type { Contents, CopySummary } from './copy.ts';
import type { TableState } from './table-source.ts';

export interface TableJob extends TableState {
  readonly periods: readonly Period[];
  readonly restricted: boolean;
}

export async function writeTable(
  file: IndexFile,
  { path, mapping: settings, mappingFile, mark, periods, restricted }: TableJob,
  onProgress: (rows: number) => void,
): Promise<CopySummary> {
  const harvestedAt = new Date().toISOString();
  const loading = { settings, periods: new Periods(periods), onProgress };
  const { report, declared, held, hasTwoLevels } = await loadTable(path, file, loading);

  const contentsAt = (level: UserLevel): Contents => ({
    level,
    count: new Catalogue(file, level).count,
    carries: held.carries.filter((aspect) => level > 0 || !held.restricted?.includes(aspect)),
    precision: level > 0 ? held.registeredPrecision : held.precision,
    caveats: [],
  });
  const { title, description, rights, contact } = settings;
  return {
    harvestedAt,
    restricted,
    profile: {
      title: title ?? declared.title ?? titleOf(path),
      description: description ?? declared.description,
      rights: rights ?? declared.rights,
      contacts: contact?.startsWith('http') === false ? [{ email: contact }] : undefined,
      coverage: held.coverage,
    },
    levels: hasTwoLevels ? [contentsAt(0), contentsAt(1)] : [contentsAt(0)],
    table: {
      ...mark,
      refused: report.refused.reduce((sum, { count }) => sum + count, 0),
      report: formatReport({
        ...report,
        hasTwoLevels,
        path,
        mappingFile,
        settings,
        indexPath: '',
        reused: false,
      }),
    },
  };
}
