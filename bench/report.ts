export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.floor(sorted.length / 2)];
}

/** Milliseconds that `work` takes. */
export async function time(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Prints rows, each an object keyed by column heading, as a Markdown table. */
export function printTable(rows) {
  const headings = Object.keys(rows[0]);
  const lines = [headings, headings.map(() => '---'), ...rows.map((row) => headings.map((key) => row[key]))];
  console.log(lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n') + '\n');
}
