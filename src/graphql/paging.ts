import { InputError, quote } from '../../core/input-error.ts';
import type { Limits } from '../config/schema.ts';
import type { Maybe } from './generated.ts';

/** A `first` argument, checked against the limit. */
export function pageSize(first: Maybe<number>, usual: number, { pageSize: limit }: Limits): number {
  if (first == null) return Math.min(usual, limit);
  if (first < 0) throw new InputError('BAD_ARGUMENT', `first is ${first}. Ask for 0 or more.`);
  if (first > limit)
    throw new InputError(
      'LIMIT_EXCEEDED',
      `first is ${first}, and the limit is ${limit}. Ask for more with \`after\`.`,
    );
  return first;
}

export function offsetCursor(offset: number): string {
  return Buffer.from(`at ${offset}`).toString('base64url');
}

export function offsetAfter(cursor: Maybe<string>): number {
  if (!cursor) return 0;
  const offset = /^at (\d{1,9})$/.exec(Buffer.from(cursor, 'base64url').toString())?.[1];
  if (offset) return Number(offset);
  throw new InputError(
    'BAD_CURSOR',
    `${quote(cursor)} is not a cursor of this list. Pass the endCursor of its last page.`,
  );
}
