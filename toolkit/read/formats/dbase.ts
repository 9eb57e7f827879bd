import iconv from 'iconv-lite';
import type { Row } from '../../../core/columns/column-mapping.ts';
import { ByteReader } from './byte-reader.ts';
import { guessCharset, type CharsetGuess } from './guess-charset.ts';
import { badFile } from './table.ts';
import { headOf, type ByteSource } from './text-source.ts';

/** A shapefile's attributes. */
export interface Dbase extends CharsetGuess {
  readonly columns: readonly string[];
  /** A row that has been deleted is undefined: it keeps its place beside its shape. */
  rows(): AsyncIterable<Row | undefined>;
}

const BLOCK = 32;
const END_OF_FIELDS = 0x0d;
const DELETED = 0x2a;

export async function openDbase(name: string, source: ByteSource, charset?: string): Promise<Dbase> {
  const head = await headOf(source, 65_536);
  if (head.length < BLOCK * 2) throw badFile(name, 'is not a dBASE table.');
  const [count, headerBytes, rowBytes] = [head.readUInt32LE(4), head.readUInt16LE(8), head.readUInt16LE(10)];
  // The header's own code-page byte is too often left at a default to be believed.
  const guess = charset === undefined ? await guessCharset(skipping(source, headerBytes)) : { charset };
  const decode = (bytes: Buffer): string => iconv.decode(bytes, guess.charset).replace(/\0.*/s, '').trim();

  const fields: { column: string; type: string; start: number; end: number }[] = [];
  for (
    let at = BLOCK, start = 1;
    at + BLOCK <= Math.min(headerBytes, head.length) && head[at] !== END_OF_FIELDS;
    at += BLOCK
  ) {
    const end = start + head.readUInt8(at + 16);
    fields.push({
      column: decode(head.subarray(at, at + 11)),
      type: head.toString('latin1', at + 11, at + 12),
      start,
      end,
    });
    start = end;
  }
  if (fields.at(-1)?.end !== rowBytes) throw badFile(name, 'is not a dBASE table, or is damaged.');

  return {
    ...guess,
    columns: fields.map(({ column }) => column),
    async *rows() {
      const reader = new ByteReader(name, source);
      try {
        await reader.take(headerBytes);
        for (let row = 0; row < count; row++) {
          const bytes = await reader.take(rowBytes);
          const cells: Record<string, string> = {};
          for (const { column, type, start, end } of fields)
            cells[column] = valueOf(type, decode(bytes.subarray(start, end)));
          yield bytes[0] === DELETED ? undefined : cells;
        }
      } finally {
        await reader.close();
      }
    },
  };
}

function valueOf(type: string, text: string): string {
  if (type === 'D') return Number(text) ? text.replace(/^(\d{4})(\d\d)/, '$1-$2-') : '';
  if (type !== 'N' && type !== 'F') return text;
  // Numbers are padded with zeros after the point, and a null is a row of stars.
  return text.startsWith('*') ? '' : text.replace(/\.0*$|(?<=\.\d*[1-9])0+$/, '');
}

async function* skipping(source: ByteSource, bytes: number): AsyncGenerator<Buffer> {
  let left = bytes;
  for await (const chunk of source()) {
    yield chunk.subarray(left);
    left = Math.max(0, left - chunk.length);
  }
}
