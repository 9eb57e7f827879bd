import type { Criteria } from '../address/criteria.ts';
import { bufferOf } from '../address/study-area.ts';

export type Typed = Criteria & {
  /** What is in the thesaurus box and has not been picked from its suggestions. */
  readonly typedTerm?: string;
};

/** The search that is being composed, which the form and the map both change. */
export interface Draft {
  readonly criteria: Typed;
  readonly change: (changes: Typed) => void;
  /** What a click on the map will give, when it is not to identify records. */
  readonly tool: Tool | undefined;
  readonly setTool: (tool: Tool | undefined) => void;
}

export type Tool = 'point' | 'box' | 'polygon' | 'line';

/** The search that a filled form asks for. */
export function finished({ typedTerm = '', terms = [], from, to, ...rest }: Typed): Criteria {
  const year = (text = ''): string => text.replace(/[\s,]/g, '').replace(/^-$/, '');
  return {
    ...rest,
    terms: [...new Set([...terms, typedTerm.trim()])].filter(Boolean),
    from: year(from),
    to: year(to),
    buffer: bufferOf(rest)?.toString() ?? rest.buffer,
  };
}

export function toggled(list: readonly string[], item: string): string[] {
  return list.includes(item) ? list.filter((each) => each !== item) : [...list, item];
}
