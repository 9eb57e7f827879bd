// What the worker thread of `Validator` runs.
import { parse, validate, type GraphQLFormattedError } from 'graphql';
import { contract } from './contract.ts';

const schema = contract();

export default function validateText(text: string): GraphQLFormattedError[] {
  return validate(schema, parse(text)).map((error) => error.toJSON());
}
