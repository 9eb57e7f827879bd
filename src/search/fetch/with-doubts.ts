// Some providers take a criterion and then ignore it. This compares what was sent with the records that came back.
import { aspectsFor, hasAspect } from '../../../core/query/aspects.ts';
import { criterionName } from '../../../core/query/criterion-name.ts';
import { matcher } from '../../../core/query/matcher.ts';
import { conjunctsOf, isCriterion, type Query } from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import type { CriterionPlan } from '../plan/plan.ts';

/** Criteria that a record's summary can contradict. Text, types and areas may rightly match on what it leaves out. */
const PLAIN_TO_SEE = new Set(['years', 'grade', 'listed']);

/**
 * A provider may take a criterion and pay it no heed. One that its own records contradict becomes
 * APPROXIMATE. They are kept all the same, since a summary may show only one of a monument's phases.
 */
export function withDoubts(
  criteria: readonly CriterionPlan[],
  sent: Query,
  records: readonly HeritageRecord[],
): readonly CriterionPlan[] {
  const doubted: string[] = conjunctsOf(sent)
    .filter(isCriterion)
    .filter((criterion) => {
      if (!PLAIN_TO_SEE.has(criterion.kind)) return false;
      const [matches, aspects] = [matcher(criterion), aspectsFor(criterion)];
      return records.some(
        (record) => aspects.some((aspect) => hasAspect(record, aspect)) && !matches(record),
      );
    })
    .map(criterionName);
  return criteria.map((entry) =>
    entry.handling === 'NATIVE' && doubted.includes(entry.criterion)
      ? { ...entry, handling: 'APPROXIMATE' }
      : entry,
  );
}
