import { messageOf } from '../../../core/input-error.ts';
import { badFile, checkSize, LIMITS } from './table.ts';

/** An item of the document's list, or (last of all for that document) the rest of it, with the list emptied. */
export type JsonPart = { readonly item: unknown } | { readonly document: unknown };

const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');
/** Python writes an empty number as NaN, which JSON lacks. */
const STRING_OR_NAN = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN/g;
const LAST_KEY = /"([^"]*)"\s*:\s*$/;

/**
 * Streams JSON that is too large to parse whole, by cutting out each object in its list called `key`, or in
 * the document itself if that is a list. Several documents may follow one another, as in GeoJSON sequences.
 */
export async function* jsonItems(
  path: string,
  chunks: AsyncIterable<string>,
  key = 'features',
): AsyncGenerator<JsonPart> {
  const cutter = new ItemCutter(key);
  let items = 0;
  const parse = (text: string, where: string): unknown => {
    try {
      return JSON.parse(
        text.includes('NaN')
          ? text.replace(STRING_OR_NAN, (found) => (found === 'NaN' ? 'null' : found))
          : text,
      );
    } catch (error) {
      throw badFile(path, `is not valid JSON ${where}: ${messageOf(error)}.`, error);
    }
  };
  for await (const chunk of chunks) {
    for (const { text, isItem } of cutter.cut(chunk)) {
      if (isItem) yield { item: parse(text, `in feature ${++items}`) };
      else yield { document: parse(text, `after feature ${items}`) };
    }
    checkSize(`Feature ${items + 1} of ${path}`, cutter.held, LIMITS.rowBytes);
  }
  if (cutter.held > 0)
    throw badFile(path, `is cut short after feature ${items}. Export or download it again.`);
}

class ItemCutter {
  readonly #key: string;
  #depth = 0;
  /** The depth inside the list of items, while in it. */
  #listDepth: number | undefined;
  #inString = false;
  #escaped = false;
  #item = '';
  #document = '';

  constructor(key: string) {
    this.#key = key;
  }

  /** How much unfinished text is waiting. */
  get held(): number {
    return this.#item.length + this.#document.length;
  }

  cut(chunk: string): { text: string; isItem: boolean }[] {
    const parts = [];
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const code = chunk.charCodeAt(at);
      if (this.#inString) {
        this.#inString = this.#escaped || code !== QUOTE;
        this.#escaped = !this.#escaped && code === BACKSLASH;
      } else if (code === QUOTE) {
        this.#inString = true;
      } else if (code === OPEN_LIST || code === OPEN_OBJECT) {
        if (this.#depth === 0 || this.#depth === this.#listDepth) start = at;
        if (code === OPEN_LIST && this.#listDepth === undefined && this.#depth <= 1) {
          this.#document += chunk.slice(start, at);
          start = at;
          if (this.#depth === 0 || LAST_KEY.exec(this.#document.slice(-200))?.[1] === this.#key) {
            this.#document += '[';
            this.#listDepth = this.#depth + 1;
          }
        }
        this.#depth++;
      } else if ((code === CLOSE_LIST || code === CLOSE_OBJECT) && this.#depth > 0) {
        if (this.#depth-- === this.#listDepth) [this.#listDepth, start] = [undefined, at];
        const isItem = this.#depth === this.#listDepth;
        if (!isItem && this.#depth > 0) continue;
        parts.push({ text: (isItem ? this.#item : this.#document) + chunk.slice(start, at + 1), isItem });
        if (isItem) this.#item = '';
        else this.#document = '';
      }
    }
    if (this.#depth > (this.#listDepth ?? Infinity)) this.#item += chunk.slice(start);
    else if (this.#depth > 0 && this.#listDepth === undefined) this.#document += chunk.slice(start);
    return parts;
  }
}
