import { describeReferenceTotals } from '../heep/reference-totals.ts';

describeReferenceTotals('medin');
