// The files that a dry run can leave for the publisher to look over: the mapping, and a map.
import { writeFile } from 'node:fs/promises';
import { memberOf } from '../../../core/geo/read-geojson.ts';
import { InputError, messageOf } from '../../../core/input-error.ts';
import type { OpenDataset } from '../../../toolkit/open-dataset.ts';
import { isDatabase } from '../../../toolkit/read/formats/gdal-formats.ts';
import { mappingText } from '../../../toolkit/read/mapping-text.ts';
import { sidecarsOf } from '../../../toolkit/read/read-settings.ts';

export interface TrialFlags {
  /** True when no file is named. */
  readonly writeMapping?: string | true;
  readonly map?: string;
}

export async function writeTrialFiles(
  dataset: OpenDataset,
  { writeMapping, map }: TrialFlags,
): Promise<void> {
  if (map !== undefined) {
    const { drawDataset } = await import('./provider-map.ts');
    await save(map, await drawDataset(dataset), 'w');
    console.log(`\nSaved a map of what anyone may see as ${map}.`);
  }
  if (writeMapping !== undefined) {
    const file = writeMapping === true ? usualMappingFile(dataset) : writeMapping;
    await save(file, mappingText(dataset.report), 'wx');
    const isFound = sidecarsOf(dataset.report.path).includes(file);
    console.log(
      `\nSaved the mapping as ${file}. Edit it, and publish again${isFound ? '' : ' with --mapping'}.`,
    );
  }
}

/** A mapping file that is in use already is named, so that a new one cannot take its place unnoticed. */
function usualMappingFile({ about, report }: OpenDataset): string {
  const beside = isDatabase(report.path) ? undefined : sidecarsOf(report.path)[0];
  return report.mappingFile ?? beside ?? `${about.id}.lychgate.yaml`;
}

async function save(file: string, content: string | Uint8Array, flag: 'w' | 'wx'): Promise<void> {
  await writeFile(file, content, { flag }).catch((error: unknown) => {
    const problem =
      memberOf(error, 'code') === 'EEXIST'
        ? 'is there already, and has been left as it is. Give --write-mapping another name.'
        : `cannot be written: ${messageOf(error)}`;
    throw new InputError('BAD_ARGUMENT', `${file} ${problem}`, { cause: error });
  });
}
