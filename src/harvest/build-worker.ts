// The process that writes one copy. It is sent a job, reports its progress and its outcome, and is then ended.
import { useOstn15 } from '../../core/geo/crs.ts';
import { InputError, messageOf } from '../../core/input-error.ts';
import type { BuildJob, BuildMessage } from './build-copy.ts';
import type { CopySummary } from './copy.ts';
import { HarvestRefused } from './harvest-error.ts';
import { writeDraft } from './write-draft.ts';

function tell(message: BuildMessage): void {
  // If the parent has gone, the disconnection ends this process.
  process.send?.(message, undefined, {}, () => undefined);
}

function build({ draft, source, grid }: BuildJob): Promise<CopySummary> {
  useOstn15(grid);
  return writeDraft(draft, source, (records) => tell({ kind: 'progress', records }));
}

function tellFailure(error: unknown): void {
  const message = messageOf(error);
  if (error instanceof HarvestRefused) tell({ kind: 'refused', message });
  else tell({ kind: error instanceof InputError ? 'badFile' : 'failed', message });
}

process.once('message', (job: BuildJob) => {
  build(job).then((summary) => tell({ kind: 'built', summary }), tellFailure);
});
// The draft is of no use once the process that would check it and name it has gone.
process.once('disconnect', () => process.exit());
// These may be sent to the whole process group, and it is for the parent to say what then happens.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined);
