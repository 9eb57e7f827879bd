import type { Query } from '../../../core/query/query.ts';
import type { PageRequest, Visitor } from '../../../providers/provider.ts';

/** What is asked of one provider. */
export interface Question {
  readonly query: Query;
  readonly order?: PageRequest['order'];
  readonly visitor: Visitor;
}
