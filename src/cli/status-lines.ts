import type { WriteStream } from 'node:tty';
import { counted } from '../../core/text/counted.ts';
import { printable } from '../../core/text/printable.ts';

/** How often progress is written to a log, where it cannot be rubbed out. */
const LOG_EVERY_MS = 5000;

/** What a command tells its user on standard error, beside its output: progress, notes and warnings. */
export class StatusLines {
  readonly #stream: WriteStream;
  readonly #quiet: boolean;
  #loggedAt = Date.now();

  constructor(stream: WriteStream, quiet = false) {
    this.#stream = stream;
    this.#quiet = quiet;
  }

  /** On a terminal, a line that the next replaces. */
  progress(text: string): void {
    if (this.#quiet) return;
    if (this.#stream.isTTY) {
      this.#write(printable(text).slice(0, (this.#stream.columns || 80) - 1));
    } else if (Date.now() - this.#loggedAt >= LOG_EVERY_MS) {
      this.#loggedAt = Date.now();
      this.note(text);
    }
  }

  /** Progress through a table that is being loaded. The count comes first, since a long path is cut to fit. */
  rowsRead(path: string, rows: number): void {
    this.progress(`Read ${counted(rows, 'row')} of ${path}`);
  }

  /** Rubs out the progress, so that whatever is printed next starts on an empty line. */
  clear(): void {
    if (this.#stream.isTTY) this.#write('');
  }

  note(text: string): void {
    if (!this.#quiet) this.warn(text);
  }

  /** Written however quiet the user wants it. */
  warn(text: string): void {
    this.#write(`${text}\n`);
  }

  #write(text: string): void {
    this.#stream.write(this.#stream.isTTY ? `\r\x1b[K${text}` : text);
  }
}
