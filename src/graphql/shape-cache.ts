import { visit, type ASTNode } from 'graphql';

/** The arguments that decide which fields are resolved, and how many times. */
const SHAPING = new Set(['first', 'after', 'providers', 'if']);

/**
 * Remembers what was worked out from the shape of an operation, for as long as Apollo keeps its document.
 * Nothing is remembered of a document in which a variable can change that shape.
 */
export class ShapeCache<T> {
  readonly #known = new WeakMap<ASTNode, { value: T } | 'varies'>();

  /** `key` is the node that `work` starts from, and `definitions` are all that it may reach. */
  get(key: ASTNode, definitions: readonly ASTNode[], work: () => T): T {
    const known = this.#known.get(key);
    if (typeof known === 'object') return known.value;
    const value = work();
    if (!known) this.#known.set(key, definitions.some(isShapedByVariable) ? 'varies' : { value });
    return value;
  }
}

function isShapedByVariable(definition: ASTNode): boolean {
  let found = false;
  visit(definition, {
    Argument({ name, value }) {
      if (!SHAPING.has(name.value)) return false;
      visit(value, {
        Variable() {
          found = true;
        },
      });
      return false;
    },
  });
  return found;
}
