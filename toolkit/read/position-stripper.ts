// Takes the positions out of a blurred record's text. No list of spellings is complete, so this is the second line
// of defence. The first is that most of the text is withheld: see `Allowance`.
import { formatGridRef } from '../../core/geo/grid-ref.ts';
import type { Location } from '../../core/geo/location.ts';
import { isOrdinate, nearbyNumbers, neighbourhoodOf, type Neighbourhood } from './nearby-numbers.ts';
import { plainText, stretchOf, type Stretch } from './plain-text.ts';
import { spelledPositions } from './position-spellings.ts';

const WITHHELD = '[withheld]';
const LINK = /(?:\bhttps?:\/\/|\bgeo:|(?<![\w.-])(?:[\w-]{1,63}\.){1,5}[a-z]{2,6}\/)[^\s<>"]*[^\s<>".,;)]/gi;
/** A link to a map, or a shortened link that may be one, need not spell out where it leads. */
const MAP_LINK =
  /^geo:|maps?\b|\b(?:osm\.org|goo\.gl|g\.co|w3w\.co|what3words|plus\.codes|geohash|gridref\w*|earth\.google|waze|binged\.it|bit\.ly|tinyurl)\b/i;
/** Positions with no more than this between them are withheld as one. */
const SEPARATORS = /^[\s,;/]*$/;
/** A text is searched in one step, so one that is past either of these is withheld whole. */
const MAX_CHARACTERS = 50_000;
const MAX_NUMBERS = 1000;

/** Positions are replaced and not rounded, as the squares of two grids would cross in a smaller one. */
export class PositionStripper {
  readonly #near: Neighbourhood | undefined;
  readonly #ownLetters: readonly string[];
  readonly #metres: number;

  /** @param centre that of the record's blurred square, whose side is `metres`. */
  constructor(centre: Location | undefined, metres: number) {
    this.#near = centre && neighbourhoodOf(centre);
    this.#metres = metres;
    const [british, irish] = this.#near?.onGrids ?? [];
    this.#ownLetters = [
      british && formatGridRef(british, 'BRITISH_GRID', Infinity),
      irish && formatGridRef(irish, 'IRISH_GRID', Infinity),
    ].filter((letters) => letters !== undefined);
  }

  /** The text with "[withheld]" in place of each position. */
  strip(text: string): string {
    let [stripped, copied] = ['', 0];
    for (const { start, end } of this.#positionsIn(text)) {
      const between = text.slice(copied, start);
      const continuesLast = stripped !== '' && SEPARATORS.test(between);
      if (!continuesLast) stripped += between + WITHHELD;
      copied = Math.max(copied, end);
    }
    return stripped + text.slice(copied);
  }

  isClean(text: string): boolean {
    return this.#positionsIn(text).length === 0;
  }

  /** Whether a whole cell is half of a grid reference, whose other half may be in another column. */
  isHalfReference(cell: string): boolean {
    const { text } = plainText(cell);
    const ordinates = this.#near?.onGrids.flat() ?? [];
    return /^\d+$/.test(text) && ordinates.some((ordinate) => isOrdinate(text, ordinate, this.#metres));
  }

  /** In order of their starts. They may overlap. */
  #positionsIn(text: string): Stretch[] {
    if (isTooLongToSearch(text)) return [{ start: 0, end: text.length }];
    const links = [...text.matchAll(LINK)].filter(
      ([link]) => MAP_LINK.test(link) || this.#writtenIn(link).length > 0,
    );
    return [...this.#writtenIn(text), ...links.map(stretchOf)].sort((a, b) => a.start - b.start);
  }

  #writtenIn(original: string): Stretch[] {
    const plain = plainText(original);
    return [
      ...spelledPositions(plain.text, this.#ownLetters, this.#metres),
      ...nearbyNumbers(plain.text, this.#near),
    ].map((stretch) => plain.traceBack(stretch));
  }
}

export function isTooLongToSearch(text: string): boolean {
  if (text.length > MAX_CHARACTERS) return true;
  return text.length > MAX_NUMBERS && (plainText(text).text.match(/\d+/g)?.length ?? 0) > MAX_NUMBERS;
}
