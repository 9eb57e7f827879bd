import { describeReferenceTotals } from '../../../support/reference-totals.ts';

describeReferenceTotals('heep');
