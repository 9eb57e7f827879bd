// The process that writes one copy. It is sent a job, reports its progress and its outcome, and ends.
import { IndexFile } from '../../catalogue/index-file.ts';
import { messageOf } from '../../core/input-error.ts';
import type { BuildJob, BuildMessage } from './build-copy.ts';
import { writeSummary, type CopySummary } from './copy.ts';
import { HarvestRefused } from './harvest-error.ts';
import { writeListings } from './write-copy.ts';

const PROGRESS_STEP = 10_000;

function tell(message: BuildMessage): void {
  process.send?.(message);
}

async function build({ draft, ...job }: BuildJob): Promise<CopySummary> {
  const file = IndexFile.create(draft);
  let records = 0;
  const summary = await writeListings(file, job, () => {
    records++;
    if (records % PROGRESS_STEP === 0) tell({ kind: 'progress', records });
  });
  writeSummary(file, summary);
  file.close();
  return summary;
}

process.once('message', (job: BuildJob) => {
  build(job).then(
    (summary) => tell({ kind: 'built', summary }),
    (error: unknown) =>
      tell({ kind: error instanceof HarvestRefused ? 'refused' : 'failed', message: messageOf(error) }),
  );
});
// The draft is of no use once the process that would check it and name it has gone.
process.once('disconnect', () => process.exit());
// Ctrl-C reaches the whole process group, and it is for the parent to say what then happens.
process.on('SIGINT', () => undefined);
