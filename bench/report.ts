import { readdirSync, readFileSync } from 'node:fs';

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

/** The processor time of a process's living threads, and of its children that have ended. It needs Linux. */
export function cpuMsOf(pid) {
  const threads = readdirSync(`/proc/${pid}/task`).map(
    (thread) => parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8')) / 1e6,
  );
  // After the command's name, the 14th and 15th figures are the children's times, in hundredths of a second.
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(13, 15);
  return threads.reduce((sum, ms) => sum + ms, 10 * (Number(user) + Number(system)));
}
