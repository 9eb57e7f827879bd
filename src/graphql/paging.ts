import { InputError, quote } from '../../core/input-error.ts';
import type { Limits } from '../config/schema.ts';
import type { ListPlace } from '../search/provider-page.ts';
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

export function placeCursor({ offset, mark }: ListPlace): string {
  return Buffer.from(mark === undefined ? `at ${offset}` : `at ${offset} after ${mark}`).toString(
    'base64url',
  );
}

export function placeAfter(cursor: Maybe<string>): ListPlace {
  if (!cursor) return { offset: 0 };
  const [, offset, mark] =
    /^at (\d{1,9})(?: after (\w+))?$/.exec(Buffer.from(cursor, 'base64url').toString()) ?? [];
  if (offset) return { offset: Number(offset), mark };
  throw new InputError(
    'BAD_CURSOR',
    `${quote(cursor)} is not a cursor of this list. Pass the endCursor of its last page.`,
  );
}
