// Keeps the Office for National Statistics' county boundaries in the data folder, and fetches them if they are not
// there yet. England's list names no counties, so only a boundary can place its records in one.
import { existsSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { hexDigest } from '../../core/digest.ts';
import { messageOf } from '../../core/input-error.ts';
import { readContents } from '../../core/vocabulary/read-contents.ts';
import { HttpClient } from '../../providers/transport/http/http-client.ts';

const ONS_COUNTIES =
  'https://services1.arcgis.com/ESMARspQHYMw9BZ9/arcgis/rest/services/Counties_and_Unitary_Authorities_December_2025_Boundaries_UK_BGC/FeatureServer/0';
const ONS_CREDIT =
  'Source: Office for National Statistics licensed under the Open Government Licence v.3.0. Contains OS data © Crown copyright and database right';
const ARCGIS_LAYER = /\/(Feature|Map)Server\/\d+\/?$/i;
const TIME_LIMIT_MS = 90_000;
const MOST_BYTES = 128 * 2 ** 20;
const NAME_LENGTH = 12;
/** How ArcGIS says that it has sent only a part. */
const CUT_SHORT = /"exceededTransferLimit"\s*:\s*true/;

/**
 * The path of the boundary file. If it cannot be had, `onNote` is told why and there is none, since every other
 * kind of search works without it.
 * @param setting true for ONS's own address, or another: an ArcGIS layer, or a GeoJSON or TopoJSON file.
 */
export async function countyBoundaries(
  setting: true | string,
  dataDir: string,
  onNote: (note: string) => void,
): Promise<string | undefined> {
  const address = setting === true ? ONS_COUNTIES : setting;
  const path = join(dataDir, `counties-${hexDigest(address, NAME_LENGTH)}.json`);
  if (existsSync(path)) return path;

  const draft = `${path}.${process.pid}.tmp`;
  const { host } = new URL(address);
  try {
    onNote(`Fetching county boundaries from ${host}. This is done once.`);
    const bytes = await download(address);
    await mkdir(dataDir, { recursive: true });
    await writeFile(draft, bytes, { flush: true });
    await rename(draft, path);
    if (setting === true) onNote(`${ONS_CREDIT} ${new Date().getUTCFullYear()}.`);
    return path;
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    onNote(
      `County boundaries could not be fetched from ${host}. ${messageOf(error)} Registers that name no counties ` +
        'cannot be searched by one until they are. They will be tried again at the next start; `countyBoundaries` can give another address.',
    );
    return undefined;
  }
}

/** @throws unless the reply is a whole file of boundaries, because what is saved is never fetched again. */
async function download(address: string): Promise<Buffer> {
  const url = new URL(address);
  if (ARCGIS_LAYER.test(url.pathname)) {
    url.pathname = url.pathname.replace(/\/?$/, '/query');
    const query = { where: '1=1', outFields: '*', outSR: '4326', f: 'geojson' };
    for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
  }
  const http = new HttpClient({ proxy: true, timeoutMs: TIME_LIMIT_MS, maxReplyBytes: MOST_BYTES });
  try {
    const reply = await http.send({ url }, AbortSignal.timeout(TIME_LIMIT_MS));
    if (CUT_SHORT.test(await reply.readText())) throw new Error('It sent only some of them.');
    if (!(await readContents(reply.bytes))?.places?.some(({ boundary }) => boundary))
      throw new Error('Its reply holds no areas with ONS codes.');
    return reply.bytes;
  } finally {
    await http.close();
  }
}
