import type { UserLevel } from '../../core/user-level.ts';
import type { Declaration } from '../../providers/formats/declaration.ts';
import type { DatasetFacts } from '../dataset.ts';

/** What to tell a client of one level about a table. Nothing in it comes from what that client may not see. */
export function declarationFor(about: DatasetFacts, level: UserLevel): Declaration {
  const { carries, restricted = [] } = about;
  if (level > 0) return { holds: carries, restricted, precision: about.registeredPrecision };
  const holds = carries.filter((aspect) => !restricted.includes(aspect));
  return { holds, restricted: [], precision: about.precision };
}
