import { tidy } from '../text/words.ts';

/** An XML element as plain data, whether parsed or built. */
export interface XmlElement {
  /** As written, with any prefix. */
  readonly tag: string;
  /** The local name in lower case, which is what look-ups compare. */
  readonly name: string;
  /** As written, with prefixes and namespace declarations. */
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: readonly XmlNode[];
  /** The namespaces in force here, for a parsed element. */
  readonly namespaces?: NamespaceScope;
  /** Write its text as CDATA, which for a whole document is far quicker to write and to parse. */
  readonly cdata?: boolean;
  /** The whole element as text, for one that `prewritten` has made. */
  readonly written?: string;
}

/** The attributes of the nearest element that declares a namespace, and the scope that it lies in. */
export interface NamespaceScope {
  readonly attributes: XmlElement['attributes'];
  readonly outer: NamespaceScope | undefined;
}

export type XmlNode = XmlElement | string;

/** Where a path starts: at one element, at each of several, or nowhere. */
type Start = XmlElement | readonly XmlElement[] | undefined;

export function localName(tag: string): string {
  return tag.slice(tag.indexOf(':') + 1).toLowerCase();
}

export function elementsOf(parent: XmlElement | undefined): XmlElement[] {
  return parent?.children.filter((node) => typeof node !== 'string') ?? [];
}

/**
 * The elements at a path of local names, ignoring case and namespaces, as providers vary in both.
 * `a/b` takes children, `a//b` and `//b` descendants at any depth, and `*` any name.
 */
export function select(from: Start, path: string): XmlElement[] {
  return gather(from, path, (element) => element, Infinity);
}

export function selectOne(from: Start, path: string): XmlElement | undefined {
  return gather(from, path, (element) => element, 1)[0];
}

/** All the text inside an element, untouched. */
export function rawText(element: XmlElement): string {
  let text = '';
  for (const node of element.children) text += typeof node === 'string' ? node : rawText(node);
  return text;
}

/** The tidied text of each element at a path, leaving out empty ones. */
export function textsAt(from: Start, path: string): string[] {
  return gather(from, path, textOf, Infinity);
}

/** The first text at a path or, with no path, the element's own. Undefined when it is empty. */
export function textAt(from: Start, path = ''): string | undefined {
  return gather(from, path, textOf, 1)[0];
}

/** How much of a text `briefTextAt` reads. */
export const BRIEF_TEXT_LENGTH = 20_000;

/** The start of the first element's text at a path. It is for a count or a message in a document of any size. */
export function briefTextAt(from: Start, path = ''): string | undefined {
  return tidy(openingTexts(selectOne(from, path)).join('')) || undefined;
}

/** The runs of text inside an element, in order, cut off at `BRIEF_TEXT_LENGTH` characters in all. */
export function openingTexts(element: XmlElement | undefined): string[] {
  const texts: string[] = [];
  let room = BRIEF_TEXT_LENGTH;
  const visit = ({ children }: XmlElement): void => {
    for (const node of children) {
      if (room <= 0) return;
      if (typeof node !== 'string') visit(node);
      else if (node !== '') {
        texts.push(node.slice(0, room));
        room -= node.length;
      }
    }
  };
  if (element) visit(element);
  return texts;
}

/** The elements at or below one that pass a test, leaving out any that lie inside those. */
export function outermost(from: XmlElement, test: (element: XmlElement) => boolean): XmlElement[] {
  const found: XmlElement[] = [];
  const visit = (element: XmlElement): void => {
    if (test(element)) found.push(element);
    else for (const node of element.children) if (typeof node !== 'string') visit(node);
  };
  visit(from);
  return found;
}

/** An attribute by its local name, ignoring case. */
export function attribute(element: XmlElement | undefined, name: string): string | undefined {
  const wanted = name.toLowerCase();
  for (const key in element?.attributes) {
    if (localName(key) === wanted && !key.startsWith('xmlns:')) return element.attributes[key];
  }
  return undefined;
}

export function namespaceOf({ tag, namespaces }: XmlElement): string | undefined {
  const colon = tag.indexOf(':');
  const declaration = colon < 0 ? 'xmlns' : `xmlns:${tag.slice(0, colon)}`;
  let scope = namespaces;
  while (scope && scope.attributes[declaration] === undefined) scope = scope.outer;
  return scope?.attributes[declaration];
}

interface Step {
  readonly name: string;
  readonly deep: boolean;
}

/** Paths are written in the source, so there are few of them. */
const parsedPaths = new Map<string, Step[]>();

function stepsOf(path: string): Step[] {
  let steps = parsedPaths.get(path);
  if (!steps) {
    steps = [...path.toLowerCase().matchAll(/(\/*)([^/]+)/g)].map(([, slashes, name = '']) => ({
      name,
      deep: slashes === '//',
    }));
    parsedPaths.set(path, steps);
  }
  return steps;
}

function textOf(element: XmlElement): string | undefined {
  return tidy(rawText(element)) || undefined;
}

type Read<T> = (element: XmlElement) => T | undefined;

/** What `read` makes of the elements at a path, up to `most` values. Every record is read with dozens of these. */
function gather<T>(from: Start, path: string, read: Read<T>, most: number): T[] {
  const found: T[] = [];
  if (!from) return found;
  const steps = stepsOf(path);
  if ('tag' in from) walk(from, steps, 0, read, most, found);
  else for (const start of from) walk(start, steps, 0, read, most, found);
  return found;
}

function walk<T>(
  at: XmlElement,
  steps: Step[],
  depth: number,
  read: Read<T>,
  most: number,
  found: T[],
): void {
  if (found.length === most) return;
  const step = steps[depth];
  if (!step) {
    const value = read(at);
    if (value !== undefined) found.push(value);
    return;
  }
  for (const node of at.children) {
    if (found.length === most) return;
    if (typeof node === 'string') continue;
    if (node.name === step.name || step.name === '*') walk(node, steps, depth + 1, read, most, found);
    if (step.deep) walk(node, steps, depth, read, most, found);
  }
}
