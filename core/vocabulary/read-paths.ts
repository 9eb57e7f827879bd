import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { InputError, messageOf } from '../input-error.ts';
import type { Contents } from './contents.ts';
import { joinFishTables, type FishTable } from './formats/fish.ts';
import { ListMap } from './list-map.ts';
import { readContents } from './read-contents.ts';

const MAX_MEGABYTES = 256;

/** In a folder or a zip file, anything else is taken for a read-me or a licence and passed over. */
const DATA_FILE = /^(?!\.|~\$).*\.(csv|tsv|xml|rdf|skos|ttl|nt|(geo|topo)?json|tiff?|zip)$/i;

const EXPECTED =
  "Give a FISH zip file, SKOS, com.xml, periods.xml, cdp.xml, Historic England's periods, an ONS look-up or " +
  'boundary file, or the OSTN15 grid (see docs/vocabularies.md).';

interface File {
  readonly path: string;
  readonly bytes: Uint8Array;
}

/**
 * What some files, folders and zip files hold.
 * @throws InputError, naming the file, for one that is missing, damaged or no vocabulary.
 */
export async function readPaths(paths: readonly string[]): Promise<Contents[]> {
  const found: Contents[] = [];
  const fishTables = new ListMap<string, FishTable>();
  for (const given of paths) {
    const files = await filesAt(given);
    if (files.length === 0) throw refusal(given, `It holds no vocabulary files. ${EXPECTED}`);
    for (const { path, bytes } of files) {
      if (bytes.length === 0) throw refusal(path, 'It is empty.');
      const contents = await naming(path, () => readContents(bytes));
      if (!contents) throw refusal(path, `It is not a kind that Lychgate knows. ${EXPECTED}`);
      const { terms, periods, places, fishTable } = contents;
      if ((terms ?? periods)?.length === 0) throw refusal(path, 'It has no entries.');
      if (places?.length === 0) throw refusal(path, 'It has no county, district or parish with an ONS code.');
      if (fishTable) fishTables.add(dirname(path), fishTable);
      else found.push(contents);
    }
  }
  for (const [folder, tables] of fishTables)
    found.push({ terms: await naming(folder, () => joinFishTables(tables)) });
  return found;
}

async function filesAt(path: string): Promise<File[]> {
  const status = await stat(path).catch(() => undefined);
  if (!status) throw refusal(path, 'There is no such file or folder.');
  if (!status.isDirectory()) {
    checkSize(path, status.size);
    return naming(path, async () => unzipped({ path, bytes: await readFile(path) }));
  }
  const entries = await naming(path, () => readdir(path, { withFileTypes: true }));
  const names = entries
    .filter((entry) =>
      entry.isDirectory() ? !/^(\.|__MACOSX)/.test(entry.name) : DATA_FILE.test(entry.name),
    )
    .map(({ name }) => name);
  return (await Promise.all(names.sort().map((name) => filesAt(join(path, name))))).flat();
}

function unzipped({ path, bytes }: File): File[] {
  if (String.fromCharCode(...bytes.subarray(0, 4)) !== 'PK\x03\x04') return [{ path, bytes }];
  let total = 0;
  const entries = unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (name === '[Content_Types].xml') throw refusal(path, 'It is an Office file. Save it as CSV.');
      total += originalSize;
      checkSize(path, total);
      return DATA_FILE.test(basename(name));
    },
  });
  return Object.entries(entries).map(([name, content]) => ({ path: join(path, name), bytes: content }));
}

function checkSize(path: string, bytes: number): void {
  if (bytes <= MAX_MEGABYTES * 2 ** 20) return;
  throw refusal(path, `It is larger than ${MAX_MEGABYTES} MB. For boundaries, use a generalised edition.`);
}

class Refusal extends InputError {}

function refusal(path: string, reason: string, cause?: unknown): InputError {
  return new Refusal('BAD_FILE', `Cannot load the vocabulary ${path}. ${reason}`, { cause });
}

/** Puts the file's name to whatever a reader or a parser has against it. */
async function naming<T>(path: string, read: () => T | Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof Refusal ? error : refusal(path, messageOf(error), error);
  }
}
