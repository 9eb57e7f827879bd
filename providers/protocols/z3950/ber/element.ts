/** Bytes that are not the BER, or not the message, that they should be. */
export class BerError extends Error {
  override readonly name = 'BerError';
}

/** A message that may be well formed, but has more elements than can be held. */
export class TooManyElements extends BerError {
  readonly limit: number;

  constructor(limit: number) {
    super(`There are more than ${limit} elements.`);
    this.limit = limit;
  }
}

/** A context-specific tag, as nearly all of Z39.50's are, is its own number. The other classes lie above. */
export type Tag = number;

export const TAG_CLASS_SIZE = 2 ** 21;

/** X.690 numbers the classes universal, application, context and private. */
export function tagOf(tagClass: number, tagNumber: number): Tag {
  return (tagClass ^ 2) * TAG_CLASS_SIZE + tagNumber;
}

export const UNIVERSAL = {
  endOfContents: tagOf(0, 0),
  boolean: tagOf(0, 1),
  integer: tagOf(0, 2),
  octetString: tagOf(0, 4),
  oid: tagOf(0, 6),
  external: tagOf(0, 8),
  sequence: tagOf(0, 16),
  generalizedTime: tagOf(0, 24),
  visibleString: tagOf(0, 26),
  generalString: tagOf(0, 27),
} as const;

/** A decoded element, which points into its message and copies nothing. Each reader may throw `BerError`. */
export class BerElement {
  readonly tag: Tag;
  /** Empty for a primitive element. */
  readonly children: readonly BerElement[];
  readonly #message: Buffer;
  readonly #start: number;
  readonly #end: number;

  constructor(tag: Tag, children: readonly BerElement[], message: Buffer, start: number, end: number) {
    this.tag = tag;
    this.children = children;
    this.#message = message;
    this.#start = start;
    this.#end = end;
  }

  find(tag: Tag): BerElement | undefined {
    return this.children.find((child) => child.tag === tag);
  }

  get(tag: Tag): BerElement {
    const child = this.find(tag);
    if (!child) throw new BerError(`Element ${this.tag % TAG_CLASS_SIZE} lacks its ${tag % TAG_CLASS_SIZE}.`);
    return child;
  }

  /** What an explicit tag wraps. */
  inner(): BerElement {
    const [child] = this.children;
    if (!child) throw new BerError(`Element ${this.tag % TAG_CLASS_SIZE} is empty.`);
    return child;
  }

  /** BER lets a sender cut a string into pieces. */
  bytes(): Buffer {
    if (this.children.length === 0) return this.#message.subarray(this.#start, this.#end);
    const whole = Buffer.allocUnsafe(this.size().bytes);
    this.#copyTo(whole, 0);
    return whole;
  }

  /** How many elements it has, counting itself, and how many bytes of content they have. */
  size(total = { elements: 0, bytes: 0 }): { elements: number; bytes: number } {
    total.elements++;
    total.bytes += this.#end - this.#start;
    for (const child of this.children) child.size(total);
    return total;
  }

  /** The length of the whole message, which stays in memory for as long as any of its elements does. */
  get messageBytes(): number {
    return this.#message.length;
  }

  text(): string {
    return this.bytes().toString();
  }

  integer(): number {
    const length = this.#end - this.#start;
    if (length < 1 || length > 6) throw new BerError(`An integer has ${length} bytes.`);
    return this.#message.readIntBE(this.#start, length);
  }

  boolean(): boolean {
    return this.integer() !== 0;
  }

  /** Whether one bit of a bit string is set. Its first byte counts the unused bits. */
  bit(position: number): boolean {
    return ((this.bytes()[1 + (position >> 3)] ?? 0) & (0x80 >> (position & 7))) !== 0;
  }

  oid(): string {
    if (this.#end - this.#start > 64) throw new BerError('An object identifier is absurdly long.');
    let dotted = '';
    let arc = 0;
    for (let at = this.#start; at < this.#end; at++) {
      const byte = this.#message[at] ?? 0;
      arc = arc * 128 + (byte & 0x7f);
      if (byte & 0x80) continue;
      const root = Math.min(2, Math.floor(arc / 40));
      dotted += dotted ? `.${arc}` : `${root}.${arc - root * 40}`;
      arc = 0;
    }
    return dotted;
  }

  /** Gives the place after what it has copied. */
  #copyTo(target: Buffer, at: number): number {
    let next = this.#end > this.#start ? at + this.#message.copy(target, at, this.#start, this.#end) : at;
    for (const piece of this.children) next = piece.#copyTo(target, next);
    return next;
  }
}
