// Reads the demo's `file` providers before its gateway starts, so that a bad table stops the command with its own
// message, and each table's report can be shown.
import { pino } from 'pino';
import { InputError } from '../../../core/input-error.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import type { Config } from '../../config/resolve-config.ts';
import { Copies } from '../../harvest/copies.ts';

export const SAMPLE_SIZE = 200;

export interface ReadFile {
  readonly id: string;
  readonly report: string;
  /** Some of the records that anyone may see. */
  readonly sample: readonly HeritageRecord[];
}

/** @throws InputError when a table cannot be read. */
export async function readFiles(
  config: Config,
  onProgress: (id: string, rows: number) => void,
): Promise<ReadFile[]> {
  const copies = await Copies.open(config, pino({ level: 'silent' }), {
    onProgress: (id, { done }) => onProgress(id, done),
  });
  try {
    return copies.providers.map(({ id, current, failure, folder }) => {
      if (failure?.detail) throw new InputError('BAD_FILE', failure.detail);
      if (failure || !current?.table) {
        const message = `No copy of ${id} could be made in ${folder.path}. ${failure?.reason ?? ''} LYCHGATE_CACHE can name another folder.`;
        throw new InputError('BAD_FILE', message, { cause: failure?.error });
      }
      const catalogue = copies.open(current, 0);
      const rows = Array.from({ length: Math.min(SAMPLE_SIZE, catalogue.count) }, (_, row) => row);
      return { id, report: current.table.report, sample: catalogue.records(rows) };
    });
  } finally {
    await copies.close();
  }
}
