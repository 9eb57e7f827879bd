// Parses JSON of any length in short steps. `JSON.parse` cannot pause, so a scan finds where the text can be cut,
// hands `JSON.parse` a run of a list's items or an object's members at a time, and puts the runs together.
import type { Steps } from '../steps.ts';

/** A value takes as little as two bytes as text and up to a hundred in memory, so a limit on bytes is not enough. */
export interface JsonLimits {
  readonly values: number;
  /** Lists and objects. */
  readonly containers: number;
  /** Counting the names of members. */
  readonly strings: number;
  readonly itemsInList: number;
  readonly membersInObject: number;
  readonly depth: number;
}

/** Its message completes "The JSON has …". */
export class JsonTooLarge extends RangeError {}

/** Text up to this length is parsed in one step, and nothing in it is counted. */
const PARSED_AT_ONCE = 256 * 1024;
const RUN_LENGTH = 32 * 1024;
const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');

const COUNTED: Readonly<Record<keyof JsonLimits, string>> = {
  values: 'values',
  containers: 'lists and objects',
  strings: 'strings',
  itemsInList: 'items in one list',
  membersInObject: 'members in one object',
  depth: 'levels of nesting',
};

/** A list or object that the scan is inside. */
interface Container {
  readonly isList: boolean;
  readonly opensAt: number;
  /** Where the string before it starts and ends. That is its name, if it is an object's member. */
  readonly nameFrom: number;
  readonly nameTo: number;
  commas: number;
  /** Where its text that has not been parsed begins. */
  runFrom: number;
  /** What has been parsed of it. A short one has nothing here, and is parsed as part of its parent's run. */
  parsed: unknown[] | Record<string, unknown> | undefined;
  /** A long container that ends the current run, and that has been parsed already. */
  longChild: { readonly child: Container; readonly endsAt: number } | undefined;
}

/**
 * Gives what `JSON.parse` gives.
 * @throws SyntaxError for malformed text, and JsonTooLarge as soon as a limit is passed.
 */
export function* parseJson(text: string, limits?: JsonLimits): Steps<unknown> {
  if (text.length <= PARSED_AT_ONCE) return JSON.parse(text) as unknown;
  const scan = new Scan(text, limits);
  for (let from = 0; from < text.length; from += RUN_LENGTH) {
    scan.readTo(Math.min(from + RUN_LENGTH, text.length));
    yield;
  }
  return scan.result();
}

class Scan {
  readonly #text: string;
  readonly #limits: JsonLimits | undefined;
  readonly #open: Container[] = [];
  readonly #counts = { values: 0, containers: 0, strings: 0 };
  #root: Container['longChild'];
  #at = 0;
  #inString = false;
  #stringFrom = 0;
  #stringTo = 0;

  constructor(text: string, limits: JsonLimits | undefined) {
    this.#text = text;
    this.#limits = limits;
  }

  readTo(end: number): void {
    const text = this.#text;
    let at = this.#at;
    for (; at < end; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) this.#passQuote(at);
      else if (this.#inString) at += code === BACKSLASH ? 1 : 0;
      else if (code === COMMA) this.#passComma(at);
      else if (code === OPEN_LIST || code === OPEN_OBJECT) this.#enter(at, code === OPEN_LIST);
      else if (code === CLOSE_LIST || code === CLOSE_OBJECT) this.#leave(at, code === CLOSE_LIST);
    }
    this.#at = at;
    for (const kind of ['values', 'containers', 'strings'] as const) this.#check(kind, this.#counts[kind]);
  }

  result(): unknown {
    if (this.#open.length > 0) throw malformed(this.#at);
    if (!this.#root) return JSON.parse(this.#text);
    const { child, endsAt } = this.#root;
    // This throws unless there is only white space around the root.
    JSON.parse(`${this.#text.slice(0, child.opensAt)}null${this.#text.slice(endsAt)}`);
    return child.parsed;
  }

  #passQuote(at: number): void {
    this.#inString = !this.#inString;
    if (this.#inString) {
      this.#stringFrom = at;
      this.#counts.strings++;
    } else {
      this.#stringTo = at + 1;
    }
  }

  #passComma(at: number): void {
    const container = this.#open.at(-1);
    if (!container) throw malformed(at);
    container.commas++;
    this.#counts.values++;
    if (at - container.runFrom > RUN_LENGTH) this.#parseRun(container, at);
  }

  #enter(at: number, isList: boolean): void {
    // A container cannot follow a long one without a comma between them.
    if (this.#root ?? this.#open.at(-1)?.longChild) throw malformed(at);
    this.#counts.containers++;
    this.#counts.values++;
    this.#open.push({
      isList,
      opensAt: at,
      nameFrom: this.#stringFrom,
      nameTo: this.#stringTo,
      commas: 0,
      runFrom: at + 1,
      parsed: undefined,
      longChild: undefined,
    });
    this.#check('depth', this.#open.length);
  }

  #leave(at: number, isList: boolean): void {
    const container = this.#open.pop();
    if (container?.isList !== isList) throw malformed(at);
    if (at - container.opensAt <= RUN_LENGTH) return;
    this.#parseRun(container, at);
    const parent = this.#open.at(-1);
    const finished = { child: container, endsAt: at + 1 };
    if (parent) parent.longChild = finished;
    else this.#root = finished;
  }

  /** Parses a container's text up to a comma or its closing bracket, and adds that to what it holds. */
  #parseRun(container: Container, to: number): void {
    const { isList, runFrom, longChild, commas } = container;
    this.#check(isList ? 'itemsInList' : 'membersInObject', commas + 1);
    const text = this.#text;
    const run = longChild
      ? `${text.slice(runFrom, longChild.child.opensAt)}null${text.slice(longChild.endsAt, to)}`
      : text.slice(runFrom, to);
    if (commas > 0 && run.trim() === '') throw malformed(to);

    container.parsed ??= isList ? [] : {};
    const { parsed } = container;
    if (Array.isArray(parsed)) {
      for (const item of JSON.parse(`[${run}]`) as unknown[]) parsed.push(item);
      if (longChild) parsed[parsed.length - 1] = longChild.child.parsed;
    } else {
      for (const [name, value] of Object.entries(JSON.parse(`{${run}}`) as object)) put(parsed, name, value);
      if (longChild) put(parsed, this.#nameOf(longChild.child), longChild.child.parsed);
    }
    container.runFrom = to + 1;
    container.longChild = undefined;
  }

  #nameOf({ nameFrom, nameTo }: Container): string {
    return String(JSON.parse(this.#text.slice(nameFrom, nameTo)));
  }

  #check(kind: keyof JsonLimits, count: number): void {
    const most = this.#limits?.[kind] ?? Infinity;
    if (count > most) throw new JsonTooLarge(`more than ${most.toLocaleString('en-GB')} ${COUNTED[kind]}`);
  }
}

/** Plain assignment would take a member called `__proto__` for the object's prototype. */
function put(object: object, name: string, value: unknown): void {
  Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true });
}

function malformed(at: number): SyntaxError {
  return new SyntaxError(`The JSON is malformed at position ${at}.`);
}
