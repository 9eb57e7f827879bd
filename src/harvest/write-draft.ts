// Writes the draft of a copy, from a provider's listings or from a table. Only the writer that is needed is loaded.
import { IndexFile } from '../../catalogue/index-file.ts';
import { writeSummary, type CopySummary } from './copy.ts';
import type { ListingJob } from './write-listings.ts';
import type { TableJob } from './write-table.ts';

export async function writeDraft(
  path: string,
  source: ListingJob | TableJob,
  onProgress: (records: number) => void,
): Promise<CopySummary> {
  const file = IndexFile.create(path);
  try {
    const summary =
      'listings' in source
        ? await (await import('./write-listings.ts')).writeListings(file, source, onProgress)
        : await (await import('./write-table.ts')).writeTable(file, source, onProgress);
    writeSummary(file, summary);
    return summary;
  } finally {
    file.close();
  }
}
