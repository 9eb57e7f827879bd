// Refuses a request that would be costly even to parse, to validate or to read the variables of.
// check-operation.ts makes the checks that need a valid document.
import { GraphQLError, Lexer, Source, TokenKind } from 'graphql';
import { InputError } from '../../core/input-error.ts';
import type { Limits } from '../config/schema.ts';

const MAX_NESTING = 64;
/** The parser calls itself for each bracket that is open. */
const MAX_DOCUMENT_NESTING = 500;
/** Validation may compare each field's arguments with every other's: up to the document's length for each. */
const MAX_COMPARED = 5_000_000;
/** A vertex with a height is five tokens, or five lines. These leave room to write the largest polygon in full. */
const TOKENS_PER_VERTEX = 5;
const OTHER_TOKENS = 20_000;
/** GraphQL and the resolvers work through each of these. A polygon's lists and numbers are not among them. */
const MAX_OBJECTS_AND_STRINGS = 20_000;

const OPENING = new Set([TokenKind.BRACE_L, TokenKind.BRACKET_L]);
const CLOSING = new Set([TokenKind.BRACE_R, TokenKind.BRACKET_R]);

/** @throws InputError naming the limit. */
export function checkRequest(parameters: unknown, limits: Limits): void {
  if (typeof parameters !== 'object' || parameters === null) return;
  if ('query' in parameters && typeof parameters.query === 'string') checkDocument(parameters.query, limits);
  checkValues(parameters);
  // In the address of a GET, the variables are still text.
  if ('variables' in parameters && typeof parameters.variables === 'string') {
    checkValues([jsonOrNothing(parameters.variables)]);
  }
}

/** @throws InputError if some variables are nested too deeply, or hold too many values. */
export function checkValues(values: unknown): void {
  let counted = 0;
  const visit = (value: unknown, depth: number): void => {
    const isObject = typeof value === 'object' && value !== null;
    if (typeof value === 'string' || (isObject && !Array.isArray(value))) counted++;
    if (counted > MAX_OBJECTS_AND_STRINGS) {
      refuse(`The variables hold more than ${MAX_OBJECTS_AND_STRINGS} objects and strings. Send fewer.`);
    }
    if (!isObject) return;
    if (depth === MAX_NESTING)
      refuse(`The variables are nested more than ${MAX_NESTING} deep. Flatten them.`);
    for (const inner of Array.isArray(value) ? value : Object.values(value)) visit(inner, depth + 1);
  };
  visit(values, 0);
}

export function countWords(text: string): number {
  return text.match(/[A-Za-z_]\w*/g)?.length ?? 0;
}

/** The most text that validation could have to compare. */
export function comparedLength(text: string): number {
  return (text.match(/\(/g)?.length ?? 0) * text.length;
}

function checkDocument(text: string, { documentWords, polygonVertices }: Limits): void {
  const words = text.length > documentWords ? countWords(text) : 0;
  if (words > documentWords) {
    refuse(`The document has ${words} words, and the limit is ${documentWords}. Send a smaller one.`);
  }
  if (comparedLength(text) > MAX_COMPARED) {
    refuse('The document has too many long arguments. Send them as variables.');
  }
  const most = OTHER_TOKENS + TOKENS_PER_VERTEX * polygonVertices;
  // Each error's place is found by counting lines, and each comment is kept as a token.
  if (text.length > most && text.split(/\r\n?|\n/, most + 1).length > most) {
    refuse(`The document has more than ${most} lines. Send long values as variables.`);
  }
  const mayBeTooDeep = (text.match(/[[{]/g)?.length ?? 0) > MAX_DOCUMENT_NESTING;
  if (text.length > most || mayBeTooDeep) checkTokens(text, most);
}

function checkTokens(text: string, most: number): void {
  const lexer = new Lexer(new Source(text));
  let depth = 0;
  try {
    for (let count = 1; lexer.advance().kind !== TokenKind.EOF; count++) {
      if (OPENING.has(lexer.token.kind)) depth++;
      if (CLOSING.has(lexer.token.kind)) depth--;
      if (count > most) refuse(`The document has more than ${most} tokens. Send long values as variables.`);
      if (depth > MAX_DOCUMENT_NESTING) {
        refuse(`The document is nested more than ${MAX_DOCUMENT_NESTING} deep. Flatten it.`);
      }
    }
  } catch (error) {
    // The parser will meet the same mistake, and report it.
    if (!(error instanceof GraphQLError)) throw error;
  }
}

/** Text that is not JSON is reported by whatever runs the operation. */
function jsonOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function refuse(message: string): never {
  throw new InputError('LIMIT_EXCEEDED', message);
}
