// Reads a table's rows as the records that each level of user may see, and gathers the account of them.
import { takenIn } from '../../core/original.ts';
import type { HeritageRecord } from '../../core/record.ts';
import type { Periods } from '../../core/time/periods.ts';
import type { UserLevel } from '../../core/user-level.ts';
import { resourcesOf } from './continuations.ts';
import { openTable } from './formats/open-table.ts';
import {
  badFile,
  checkRows,
  type Declarations,
  type RefusedRow,
  type Table,
  type TableRow,
} from './formats/table.ts';
import { Holdings, summarise, type Held } from './holdings.ts';
import { LoadTally, type LoadReport } from './load-report.ts';
import { RecordMaker } from './record-maker.ts';
import { surveyTable } from './survey.ts';
import type { TableSettings } from './table-settings.ts';

/** What an index says of itself. */
export interface IndexSummary {
  readonly report: LoadReport;
  readonly declared: Declarations;
  readonly held: Held;
  readonly hasTwoLevels: boolean;
}

export interface LoadOptions {
  readonly settings: TableSettings;
  readonly periods: Periods;
  readonly onProgress?: (rows: number) => void;
}

/**
 * Takes each record in the table's order, with its JSON if that has been made already. Level 1 is given records only
 * if the settings may show registered users more.
 */
export type KeepRecord = (level: UserLevel, record: HeritageRecord, json?: string) => void;

const PROGRESS_STEP = 10_000;

export async function readRecords(
  path: string,
  options: LoadOptions,
  keep: KeepRecord,
): Promise<IndexSummary> {
  const table = await openTable(path, options.settings);
  try {
    return await readRows(path, table, options, keep);
  } finally {
    table.close?.();
  }
}

async function readRows(
  path: string,
  table: Table,
  { settings, periods, onProgress }: LoadOptions,
  keep: KeepRecord,
): Promise<IndexSummary> {
  const survey = await surveyTable(path, table, settings);
  const declared = table.declared?.() ?? {};
  const maker = new RecordMaker(survey, settings, periods, settings.crs ?? declared.crs);
  const mayDiffer = maker.restricts || settings.blur !== undefined;
  const holdings = new Holdings();
  const publicHoldings = mayDiffer ? new Holdings() : undefined;
  const tally = new LoadTally();
  const today = new Date().toISOString().slice(0, 10);

  let rows = 0;
  async function* countedRows(): AsyncGenerator<TableRow | RefusedRow> {
    for await (const row of table.rows()) {
      rows++;
      checkRows(path, rows, table.unit);
      if (rows % PROGRESS_STEP === 0) onProgress?.(rows);
      yield row;
    }
  }
  for await (const resource of resourcesOf(countedRows(), survey.mapping, settings)) {
    if ('refused' in resource) {
      tally.refuse(resource);
      continue;
    }
    const made = maker.make(resource);
    tally.load(resource, made);
    const whole = takenIn(made.forRegistered, today);
    holdings.add(whole);
    if (mayDiffer) keep(1, whole);
    if (!made.forAnyone) continue;
    const shown = takenIn(made.forAnyone, today);
    publicHoldings?.add(shown);
    keep(0, shown);
  }

  const report = tally.report(table, survey, settings);
  const [worst] = report.refused;
  if (worst && worst.count > report.loaded) {
    throw badFile(
      path,
      `is not a regular table: ${worst.count} of its ${rows} ${table.unit}s, starting with ${table.unit} ${worst.places[0] ?? ''}, were refused for ${worst.reason}.`,
    );
  }
  const held = summarise(holdings, publicHoldings);
  return {
    report,
    declared,
    // Blurring shows everyone the same squares, counties and years, so it gives coverage nothing to be vague about.
    held: maker.restricts ? held : { ...held, coverage: holdings.coverage },
    hasTwoLevels: maker.restricts || report.withheld.length > 0,
  };
}
