// A field that names one variable a thousand times is given a thousand times what the request held.
import { valueFromASTUntyped, visit, type DocumentNode } from 'graphql';
import { InputError } from '../../core/input-error.ts';
import type { Limits } from '../config/schema.ts';
import { checkValues } from './check-request.ts';
import type { Operation } from './measure-operation.ts';

const repeatsByDocument = new WeakMap<DocumentNode, readonly string[][]>();

/**
 * Holds each field's arguments to the limits that they would meet if its variables were written out.
 * @throws InputError naming the limit.
 */
export function checkRepeatedVariables({ document, operation, variables }: Operation, limits: Limits): void {
  const repeats = repeatsByDocument.get(document) ?? findRepeats(document);
  repeatsByDocument.set(document, repeats);
  if (repeats.length === 0) return;

  const sent = new Map<string, { value: unknown; length: number }>();
  for (const { variable, defaultValue } of operation.variableDefinitions ?? []) {
    const name = variable.name.value;
    const value = variables?.[name] ?? (defaultValue ? valueFromASTUntyped(defaultValue) : null);
    sent.set(name, { value, length: JSON.stringify(value).length });
  }
  for (const names of repeats) {
    const used = names.flatMap((name) => sent.get(name) ?? []);
    if (used.reduce((sum, { length }) => sum + length, 0) > limits.bodyBytes) {
      throw new InputError(
        'LIMIT_EXCEEDED',
        `With its variables written out, a field is larger than the limit of ${limits.bodyBytes} bytes. Repeat them less.`,
      );
    }
    checkValues(used.map(({ value }) => value));
  }
}

/** For each field that names a variable more than once, all the variables that it names. */
function findRepeats(document: DocumentNode): string[][] {
  const repeats: string[][] = [];
  visit(document, {
    Argument: () => false,
    VariableDefinition: () => false,
    Field(field) {
      const names: string[] = [];
      for (const argument of field.arguments ?? []) {
        visit(argument, { Variable: ({ name }) => void names.push(name.value) });
      }
      if (new Set(names).size < names.length) repeats.push(names);
    },
  });
  return repeats;
}
