// Reads a provider's JSON within limits, which docs/limits.md lists.
import type { z } from 'zod';
import { atOnce, giveWay, inSlices, type Steps } from '../../../core/steps.ts';
import { JsonTooLarge, parseJson, type JsonLimits } from '../../../core/text/parse-json.ts';
import { ProviderError, ReplyTooLarge } from '../../provider-error.ts';
import { mayMeanTooLarge, type HttpReply } from './http-client.ts';

/** Outlines fill 32 MiB at about 1,600,000 vertices, each of which is one list and three values. */
const LIMITS: JsonLimits = {
  values: 6_000_000,
  containers: 2_000_000,
  strings: 1_000_000,
  itemsInList: 1_000_000,
  membersInObject: 10_000,
  depth: 100,
};

/** How much a part of a reply may hold. */
export interface JsonRoom {
  readonly values: number;
  readonly characters: number;
}

/** A shape is checked in one step, so this is all that a reply may have outside its long lists. */
const CHECKED: JsonRoom = { values: 100_000, characters: 4 * 1024 * 1024 };

/** A reply's JSON, if it has the expected shape. A maintenance page is a failure, never an empty answer. */
export function readJson<T>(reply: HttpReply, shape: z.ZodType<T>): T {
  return checked(atOnce(parseOrNot(reply.text())), shape, reply);
}

/**
 * As `readJson`, but a large reply does not hold up other requests.
 * @param longLists the most items in each of the reply's own members that may be long. `shape` must not look
 * inside those items, which the caller is to read one at a time.
 */
export async function readJsonInSlices<T>(
  reply: HttpReply,
  shape: z.ZodType<T>,
  signal: AbortSignal,
  longLists: Readonly<Record<string, number>> = {},
): Promise<T> {
  const json = await inSlices(parseOrNot(await reply.readText(), LIMITS), signal);
  await giveWay(signal);
  if (!fitsIn(CHECKED, withoutLongLists(json, longLists)))
    throw ReplyTooLarge.having('too much that is not its records');
  return checked(json, shape, reply);
}

/** Whether parsed JSON is no larger than some room, and not absurdly deep. It looks no further than it must. */
export function fitsIn(room: JsonRoom, json: unknown): boolean {
  let { values, characters } = room;
  const fits = (value: unknown, depth: number): boolean => {
    values--;
    if (typeof value === 'string') characters -= value.length;
    if (values < 0 || characters < 0 || depth > LIMITS.depth) return false;
    if (typeof value !== 'object' || value === null) return true;
    if (Array.isArray(value)) return value.every((item) => fits(item, depth + 1));
    for (const name of Object.keys(value)) characters -= name.length;
    return Object.values(value).every((member) => fits(member, depth + 1));
  };
  return fits(json, 0);
}

function withoutLongLists(json: unknown, longLists: Readonly<Record<string, number>>): unknown {
  if (typeof json !== 'object' || json === null || Array.isArray(json)) return json;
  return Object.entries(json).filter(([name, value]) => {
    const most = Object.hasOwn(longLists, name) ? longLists[name] : undefined;
    if (most === undefined || !Array.isArray(value)) return true;
    if (value.length > most) throw ReplyTooLarge.having(`more than ${most.toLocaleString('en-GB')} ${name}`);
    return false;
  });
}

function checked<T>(json: unknown, shape: z.ZodType<T>, { status }: HttpReply): T {
  const parsed = shape.safeParse(json);
  if (parsed.success) return parsed.data;
  const fault = status < 300 ? 'something other than the JSON expected' : `an error (HTTP ${status})`;
  throw new ProviderError(`The provider answered with ${fault}.`, {
    // There may be a fault in each of thousands of items, and the first few are enough for the log.
    cause: parsed.error.issues.slice(0, 5),
    mayBeTooLarge: mayMeanTooLarge(status),
  });
}

/** The parser's own error is dropped because it quotes the reply, which may echo a credential. */
function* parseOrNot(text: string, limits?: JsonLimits): Steps<unknown> {
  try {
    return yield* parseJson(text, limits);
  } catch (error) {
    if (error instanceof JsonTooLarge) throw ReplyTooLarge.having(error.message);
    return undefined;
  }
}
