// Precision and recall of linking by position and name, against the list entries that two real files share.
import { existsSync } from 'node:fs';
import { atRisk, atRiskByOwnPoint, degraded, linkTrial, scheduled } from '../test/src/merge/link-trial.ts';
import { reference } from '../test/support/needs.ts';
import { printTable } from './report.ts';

if (!existsSync(reference('data/records'))) {
  console.log('Skipped: set LYCHGATE_REFERENCE to the folder of reference data.');
  process.exit(0);
}

const [monuments, register] = [scheduled(), atRisk()];
const halves = [0, 1].map((half) => monuments.filter((_, index) => index % 2 === half));
const trials = {
  'Identifiers and links hidden': [monuments, register],
  'And the register rounded to 100 m and cut to five words': [monuments, degraded(register)],
  'And the monuments rounded and cut instead': [degraded(monuments), register],
  "Hidden, with the register's own points": [monuments, atRiskByOwnPoint()],
  'Alternate monuments, so that none is shared': halves,
  'And one half rounded and cut': [halves[0], degraded(halves[1])],
};

const rows = [];
for (const [name, sides] of Object.entries(trials)) {
  const { shared, links, correct, precision, recall } = await linkTrial(...sides);
  const ratio = (value) => (shared > 0 ? value.toFixed(3) : '');
  rows.push({
    Trial: name,
    Shared: shared,
    Links: links,
    Correct: correct,
    Precision: ratio(precision),
    Recall: ratio(recall),
  });
}
printTable(rows);
