import { counted } from '../../../core/text/counted.ts';
import type { Report } from './check-config.ts';
import type { Finding } from './finding.ts';

const MARKS = { ok: 'ok', skipped: '-', warning: 'WARNING', failed: 'FAILED' } as const;

export function formatReport({ id, protocol, findings }: Report): string {
  const width = Math.max(...findings.map(({ step }) => step.length));
  const lines = findings.flatMap(({ step, outcome, ms, summary, advice }) => {
    const time = ms === undefined ? '' : `${ms} ms`;
    const start = `  ${MARKS[outcome].padEnd(7)}  ${step.padEnd(width)}  ${time.padStart(8)}  `;
    return [start + summary, ...(advice ? [`${' '.repeat(start.length)}→ ${advice}`] : [])];
  });
  return [`${id} (${protocol})`, ...lines, ''].join('\n');
}

export function formatTally(reports: readonly Report[]): string {
  const [failures, warned] = [withOutcome(reports, 'failed'), withOutcome(reports, 'warning')];
  const list = (some: readonly Report[]): string => some.map(({ id }) => id).join(', ');
  return [
    `Checked ${counted(reports.length, 'provider')}.`,
    failures.length > 0 ? `Failed: ${list(failures)}.` : 'None failed.',
    ...(warned.length > 0 ? [`Warnings: ${list(warned)}.`] : []),
  ].join(' ');
}

export function withOutcome(reports: readonly Report[], wanted: Finding['outcome']): Report[] {
  return reports.filter(({ findings }) => findings.some(({ outcome }) => outcome === wanted));
}
