import { Console } from 'node:console';
import { closeSync } from 'node:fs';
import { Writable } from 'node:stream';
import { isatty } from 'node:tty';

/** How much may wait for a reader before more is dropped. */
const MAX_WAITING_BYTES = 2 ** 20;
const STANDARD_STREAMS = [0, 1, 2];

/** Keeps a server running when its standard output or error is closed, on a full disk, or never read. */
export function outliveOutput(): void {
  globalThis.console = new Console(dropping(process.stdout), dropping(process.stderr));

  // As Node exits it restores each terminal's settings, and it aborts if the terminal has been closed.
  const terminals = STANDARD_STREAMS.filter(isatty);
  process.once('exit', () => {
    for (const fd of terminals) if (!isatty(fd)) closeSync(fd);
  });
}

/** Passes on what the stream can take, and drops the rest. */
function dropping(stream: Writable): Writable {
  stream.on('error', () => undefined);
  return new Writable({
    write(chunk: Buffer, _encoding, done) {
      if (stream.writableLength < MAX_WAITING_BYTES) stream.write(chunk);
      done();
    },
  });
}
