// The pieces from which a condition is put together, and how SQL writes them.

/** Text in a service's own language. True when nothing can be ruled out, and false when nothing can match. */
export type Condition = string | boolean;

/** Each member takes and gives text that is already in the language, except for the two that make literals. */
export interface Syntax {
  text(value: string): string;
  number(digits: string): string;
  compare(identifier: string, operator: '=' | '>=' | '<', literal: string): string;
  oneOf(identifier: string, literals: readonly string[]): string;
  /** Joins two or more conditions. */
  join(operator: 'AND' | 'OR', conditions: readonly string[]): string;
  not(condition: string): string;
  /** The column has a value, and the condition does not hold. */
  filledButNot(identifier: string, condition: string): string;
}

export const SQL: Syntax = {
  text: (value) => `'${value.replaceAll("'", "''")}'`,
  number: (digits) => digits,
  compare: (identifier, operator, literal) => `${identifier} ${operator} ${literal}`,
  oneOf: (identifier, literals) => `${identifier} IN (${literals.join(', ')})`,
  join: (operator, conditions) => `(${conditions.join(` ${operator} `)})`,
  not: (condition) => `NOT (${condition})`,
  filledButNot: (identifier, condition) => `${identifier} IS NOT NULL AND NOT (${condition})`,
};

export function allHold(parts: readonly Condition[], syntax: Syntax): Condition {
  if (parts.includes(false)) return false;
  return joined(parts, 'AND', syntax) ?? true;
}

export function anyHolds(parts: readonly Condition[], syntax: Syntax): Condition {
  if (parts.includes(true)) return true;
  return joined(parts, 'OR', syntax) ?? false;
}

function joined(parts: readonly Condition[], operator: 'AND' | 'OR', syntax: Syntax): string | undefined {
  const texts = [...new Set(parts)].filter((part) => typeof part === 'string');
  return texts.length > 1 ? syntax.join(operator, texts) : texts[0];
}
