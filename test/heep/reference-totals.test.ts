import { describeReferenceTotals } from './reference-totals.ts';

describeReferenceTotals('heep');
