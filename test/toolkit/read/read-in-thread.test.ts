import { describe, expect, it } from 'vitest';
import { Periods, STANDARD_PERIODS } from '../../../core/time/periods.ts';
import { readInThread } from '../../../toolkit/read/read-in-thread.ts';
import { readRecords } from '../../../toolkit/read/read-records.ts';
import { csv, refusal, save, useTables } from '../tables.ts';
import { SLOW_SUITE } from '../../support/needs.ts';

useTables();

// "Roman" is given new years here, and must keep the standard list's other name for it.
const periods = new Periods([...STANDARD_PERIODS, { name: 'Roman', years: { from: 78, to: 400 } }]);

/** There is more text than the reader may send ahead, so it has to wait for the writer. */
function saveLongTable(name) {
  const rows = Array.from({ length: 200 }, (_, at) => [
    `r${at % 190}`,
    `Tŵr ${at}`,
    'Romano-British',
    at % 7 === 0 ? 'yes' : 'no',
    400_000 + at,
    200_000 + at,
    'A long account. '.repeat(2500),
  ]);
  return save(name, csv([['id', 'name', 'period', 'secret', 'easting', 'northing', 'description'], ...rows]));
}

describe('reading a table in another thread', () => {
  it(
    'gives each level the records, and the summary, that reading it in this one does',
    SLOW_SUITE,
    async () => {
      const path = saveLongTable('same.csv');
      const settings = { registeredOnly: { where: { secret: ['yes'] } } };
      const outcomeOf = async (read) => {
        const levels = [[], []];
        const keep = (level, record) => levels[level].push(JSON.stringify(record));
        return { summary: await read(path, { settings, periods }, keep), levels };
      };

      const inThread = await outcomeOf(readInThread);
      expect(inThread).toEqual(await outcomeOf(readRecords));
      expect(inThread.levels.map(({ length }) => length)).toEqual([171, 200]);
      expect(JSON.parse(inThread.levels[0][0]).spans).toEqual([{ from: 78, to: 400 }]);
    },
  );

  it('refuses a bad file in the same words', async () => {
    const path = save('empty.csv', '');
    const reading = readInThread(path, { settings: {}, periods }, () => undefined);
    expect(await refusal(reading)).toBe('BAD_FILE: FILE is empty.');
  });

  it('stops when a record cannot be written, and gives the reason', async () => {
    const reading = readInThread(saveLongTable('full.csv'), { settings: {}, periods }, () => {
      throw new Error('The disk is full.');
    });
    await expect(reading).rejects.toThrow('The disk is full.');
  });
});
