import { Console } from 'node:console';
import { Writable } from 'node:stream';

/** How much may wait for a reader before more is dropped. */
const MAX_WAITING_BYTES = 2 ** 20;

/** Keeps a server running when its standard output or error is closed, on a full disk, or never read. */
export function outliveOutput(): void {
  globalThis.console = new Console(dropping(process.stdout), dropping(process.stderr));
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
