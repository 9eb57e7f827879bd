/** V8 stores any shorter string in one piece of its own. */
const SHORTEST_SHARED = 13;

/**
 * The same text in the least memory. V8 keeps a string that was built by joining as a tree of its pieces, at 32
 * bytes a piece, and keeps the whole of a document alive for as long as any slice of it is. This copy does neither.
 */
export function compact(text: string): string {
  return text.length < SHORTEST_SHARED ? text : ` ${text}`.slice(1);
}
