import type { VNode } from 'preact';

/** Stands where records will be. */
export function Placeholder({ rows = 4 }: { rows?: number }): VNode {
  return (
    <div class="placeholder">
      <span class="unseen">Loading…</span>
      {Array.from({ length: rows }, (_, row) => (
        <div key={row} />
      ))}
    </div>
  );
}
