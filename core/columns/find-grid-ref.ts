import { parseGridRef, type GridSquare } from '../geo/grid-ref.ts';

/** HBSMR writes "Centred SU 1150 4120 (40m by 38m)" and "SU 1250 4220 (point)". */
const REMARKS = /^(?:cent(?:red|re|roid)(?: on| at)?|c\.|NGR|from|area)[: ]*|\(.*| to .*/gi;

/** The reference in a cell. A site in several parts lists one for each, and the first is taken. */
export function findGridRef(text: string): GridSquare | undefined {
  const whole = parseGridRef(text);
  if (whole) return whole;
  const bare = text.replace(REMARKS, '');
  return parseGridRef(bare) ?? parseGridRef(bare.split(/[,;|]/)[0] ?? '');
}
