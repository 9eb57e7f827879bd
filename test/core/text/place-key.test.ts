import { expect, it } from 'vitest';
import { words } from '../../../core/text/words.ts';
import { placeMatcher, placeSpellings } from '../../../core/text/place-key.ts';
import { facetKey } from '../../../core/table/facet-values.ts';

it.each([
  [['Edinburgh', 'City of Edinburgh', 'EDINBURGH, CITY OF', 'EDINBURGH (EDINBURGH, CITY OF)']],
  [['Glasgow', 'Glasgow City Council', 'GLASGOW, CITY OF']],
  [['Perth & Kinross', 'Perth and Kinross Council']],
  [['St. Andrews', 'Saint Andrews']],
  [['Western Isles', 'Na h-Eileanan Siar']],
  [['Scottish Borders', 'SCOTTISH BORDERS, THE', 'The Scottish Borders']],
  [['Carmarthenshire', 'Sir Gaerfyrddin']],
  [['Bridgend', 'Pen-y-bont ar Ogwr']],
  [['Isle of Anglesey', 'Ynys Môn', 'Sir Ynys Môn']],
  [['Rhondda Cynon Taf', 'Rhondda, Cynon, Taff']],
])('%j are one place, which a search by words also finds', (names) => {
  for (const wanted of names) {
    const holdsASpelling = (name) =>
      placeSpellings(wanted).some((spelling) => words(spelling).every((word) => words(name).includes(word)));
    expect(names.filter(placeMatcher(wanted)).filter(holdsASpelling)).toEqual(names);
  }
});

it.each([
  ['City of London', 'London'],
  ['Aberdeen City', 'Aberdeenshire'],
  ['Newton (Fife)', 'Newton (Midlothian)'],
  ['Edinburgh', 'Currie (Edinburgh, City of)'],
])('%s is not %s', (wanted, other) => {
  expect(placeMatcher(wanted)(other)).toBe(false);
});

it('counts the names of one county as one value of a facet', () => {
  expect(['Bristol, City of', 'BRISTOL'].map((name) => facetKey('COUNTY', name))).toEqual([
    'bristol',
    'bristol',
  ]);
});
