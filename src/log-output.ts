// Where log lines go by default. The service matters more than its log, so lines that cannot be written are dropped
// and counted. pino's own destination throws on a full disk, and then retries for ever as the process exits.
import { write, writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { DestinationStream } from 'pino';

const STANDARD_ERROR = 2;
/** How much may wait for a slow reader. */
const MAX_WAITING_CHARACTERS = 4 * 2 ** 20;
const FULL_PIPE_PAUSE_MS = 50;
const NEWLINE = 0x0a;
const NOTHING = Buffer.alloc(0);

const writeSome = promisify(write);

let standardError: LogOutput | undefined;

/** The process's one log output, which all its gateways share so that their lines never mix. */
export function standardErrorOutput(): DestinationStream {
  if (standardError) return standardError;
  // Node opens this stream on first use, and in doing so makes a write to a full pipe fail instead of block.
  // eslint-disable-next-line @typescript-eslint/no-unused-expressions
  process.stderr;
  const output = new LogOutput();
  process.once('exit', () => output.finish());
  standardError = output;
  return output;
}

/** Writes lines in the background, in order. It never throws, and never makes its caller wait. */
class LogOutput implements DestinationStream {
  #waiting = '';
  /** What a full pipe has refused, and will be offered again. */
  #refused: Buffer = NOTHING;
  #lostLines = 0;
  #isWriting = false;
  #endsMidLine = false;

  write(line: string): void {
    if (this.#waiting.length + line.length > MAX_WAITING_CHARACTERS) this.#lostLines++;
    else this.#waiting += line;
    if (!this.#isWriting) void this.#writeWaiting();
  }

  /** Makes one last attempt at whatever is left, as the process exits. */
  finish(): void {
    try {
      writeSync(STANDARD_ERROR, Buffer.concat([this.#refused, Buffer.from(this.#waiting)]));
    } catch {
      // There is nowhere left to report it.
    }
  }

  async #writeWaiting(): Promise<void> {
    this.#isWriting = true;
    while (this.#waiting !== '') {
      const lines = Buffer.from(this.#waiting);
      this.#waiting = '';
      if (this.#lostLines > 0) await this.#reportLoss();
      const unwritten = await this.#send(lines);
      this.#lostLines += unwritten.filter((byte) => byte === NEWLINE).length;
    }
    this.#isWriting = false;
  }

  async #reportLoss(): Promise<void> {
    const lines = this.#lostLines;
    const report = { level: 'warn', time: new Date().toISOString(), lines, msg: 'log lines were lost' };
    const unwritten = await this.#send(
      Buffer.from(`${this.#endsMidLine ? '\n' : ''}${JSON.stringify(report)}\n`),
    );
    if (unwritten.length === 0) this.#lostLines -= lines;
  }

  /** Waits for a full pipe to be read, but gives up at any other failure. Returns what was not written. */
  async #send(bytes: Buffer): Promise<Buffer> {
    let rest = bytes;
    while (rest.length > 0) {
      try {
        const { bytesWritten } = await writeSome(STANDARD_ERROR, rest);
        this.#endsMidLine = rest[bytesWritten - 1] !== NEWLINE;
        rest = rest.subarray(bytesWritten);
      } catch (error) {
        if (!(error instanceof Error && 'code' in error && error.code === 'EAGAIN')) break;
        this.#refused = rest;
        await sleep(FULL_PIPE_PAUSE_MS, undefined, { ref: false });
        this.#refused = NOTHING;
      }
    }
    return rest;
  }
}
