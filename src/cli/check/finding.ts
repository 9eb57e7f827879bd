/** What one step of a check found. */
export interface Finding {
  readonly step: string;
  /** A warning is something that works but may mislead. */
  readonly outcome: 'ok' | 'skipped' | 'warning' | 'failed';
  readonly summary: string;
  /** How long the provider took. */
  readonly ms?: number;
  /** What to change. */
  readonly advice?: string;
}

/** What a step has to say, before it is named and timed. */
export type Verdict = Omit<Finding, 'step' | 'ms'>;

export const ok = (summary: string): Verdict => ({ outcome: 'ok', summary });
export const skipped = (summary: string): Verdict => ({ outcome: 'skipped', summary });
export const warning = (summary: string, advice?: string): Verdict => ({
  outcome: 'warning',
  summary,
  advice,
});
export const failed = (summary: string, advice?: string): Verdict => ({ outcome: 'failed', summary, advice });

/** A provider may decline an extra, but one that declines the step that all others need is of no use. */
export function mustSucceed(findings: readonly Finding[]): Finding[] {
  return findings.map((finding) =>
    finding.outcome === 'skipped' ? { ...finding, outcome: 'failed' } : finding,
  );
}
