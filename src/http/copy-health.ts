// What /healthz and /metrics say of harvested copies. Both are public, so neither counts restricted records.
import { contentsFor } from '../harvest/copy.ts';
import type { ProviderCopies } from '../harvest/provider-copies.ts';
import type { Metrics } from '../metrics.ts';

export interface CopyHealth {
  readonly provider: string;
  readonly harvestedAt: string | null;
  readonly failure: { readonly at: string; readonly reason: string } | null;
}

export function copyHealth({ id, current, failure, levels }: ProviderCopies): CopyHealth {
  const isAllPublic = !levels.includes(1) && (current?.levels.length ?? 1) === 1;
  return {
    provider: id,
    harvestedAt: current?.harvestedAt ?? null,
    failure: failure
      ? {
          at: new Date(failure.at).toISOString(),
          reason: isAllPublic ? failure.reason : failure.reason.replace(/\d[\d,]*\d|\d/g, '…'),
        }
      : null,
  };
}

export function watchCopies(metrics: Metrics, harvested: readonly ProviderCopies[]): void {
  const watch = (name: string, help: string, read: (copies: ProviderCopies) => number | undefined): void =>
    metrics.watch(name, help, ['provider'], (gauge) => {
      gauge.reset();
      for (const copies of harvested) {
        const value = read(copies);
        if (value !== undefined) gauge.set({ provider: copies.id }, value);
      }
    });
  watch(
    'lychgate_copy_harvested_timestamp_seconds',
    'When the copy in use was harvested; 0 until there is one.',
    ({ current }) => (current ? Date.parse(current.harvestedAt) / 1000 : 0),
  );
  watch(
    'lychgate_copy_records',
    'The records that anyone may see in the copy in use.',
    ({ current }) => current && contentsFor(current, 0)?.count,
  );
  watch(
    'lychgate_harvest_failures',
    'How many harvests in a row have failed; 0 after a good one.',
    ({ failure }) => failure?.times ?? 0,
  );
}
