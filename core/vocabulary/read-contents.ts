import { readOstn15 } from '../geo/ostn15.ts';
import { decodeText } from '../text/decode.ts';
import { parseXml } from '../xml/parse-xml.ts';
import type { Contents } from './contents.ts';
import { readBoundaries } from './formats/boundaries.ts';
import { readFishTable } from './formats/fish.ts';
import { readOnsLookup } from './formats/ons-areas.ts';
import { readPeriodTable } from './formats/periods.ts';
import { isSkos, readSkos } from './formats/skos.ts';
import { readToolkitXml } from './formats/toolkit-xml.ts';

const TIFF_SIGNATURES = ['II*\0', 'MM\0*'];

/** What a file holds, told by its content and never its name. Undefined when it is no vocabulary. */
export async function readContents(bytes: Uint8Array): Promise<Contents | undefined> {
  if (TIFF_SIGNATURES.includes(String.fromCharCode(...bytes.subarray(0, 4)))) {
    return { ostn15: await readOstn15(bytes) };
  }
  const text = decodeText(bytes);
  if (/^\s*[{[]/.test(text)) {
    const places = readBoundaries(JSON.parse(text));
    return places && { places };
  }
  if (isSkos(text)) return { terms: await readSkos(text) };
  if (/^\s*</.test(text)) return readToolkitXml(parseXml(text));
  const fishTable = readFishTable(text);
  if (fishTable) return { fishTable };
  const periods = readPeriodTable(text);
  if (periods) return { periods };
  const places = readOnsLookup(text);
  return places && { places };
}
