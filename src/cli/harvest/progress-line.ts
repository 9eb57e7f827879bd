import { counted, figures } from '../../../core/text/counted.ts';
import type { Progress } from '../../harvest/fetch-listings.ts';

const VERBS = { fetching: 'fetched', indexing: 'indexed' };

/** Words a harvest's progress, with its rate and the time left. */
export class ProgressLine {
  /** The first report of this stage. The rate is counted from it, so resumed work does not flatter it. */
  #first: (Progress & { readonly at: number }) | undefined;

  describe(progress: Progress, now = Date.now()): string {
    const { stage, done, total } = progress;
    if (this.#first?.stage !== stage || done < this.#first.done) this.#first = { ...progress, at: now };
    const seconds = (now - this.#first.at) / 1000;
    const rate = seconds > 0 ? (done - this.#first.done) / seconds : 0;

    const amount =
      total === undefined ? counted(done, 'record') : `${figures(done)} of ${counted(total, 'record')}`;
    const parts = [`${VERBS[stage]} ${amount}`];
    if (rate > 0) parts.push(`${figures(Math.ceil(rate))} a second`);
    if (rate > 0 && total !== undefined && total > done)
      parts.push(`${duration((total - done) / rate)} left`);
    return parts.join(', ');
  }
}

export function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
