import type { WriteStream } from 'node:tty';

/** How often progress is written to a log, where it cannot be rubbed out. */
const LOG_EVERY_MS = 5000;

/** What the user is told beside the data. */
export class StatusLines {
  readonly #stream: WriteStream;
  readonly #quiet: boolean;
  #loggedAt = Date.now();

  constructor(stream: WriteStream, quiet: boolean) {
    this.#stream = stream;
    this.#quiet = quiet;
  }

  /** On a terminal, a line that the next replaces. */
  progress(text: string): void {
    if (this.#quiet) return;
    if (this.#stream.isTTY) {
      this.#write(text.slice(0, (this.#stream.columns || 80) - 1));
    } else if (Date.now() - this.#loggedAt >= LOG_EVERY_MS) {
      this.#loggedAt = Date.now();
      this.note(text);
    }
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
