import { execFileSync } from 'node:child_process';
import { expect, it, onTestFinished } from 'vitest';
import { writeXml, xml } from '../../../../core/xml/write-xml.ts';
import { dataFolder } from '../../../support/harvesting.ts';
import { describeWith, reference } from '../../../support/needs.ts';
import { startProcess } from '../../../support/processes.ts';
import { CATMANDU, startCatmandu } from './catmandu.ts';
import { harvesterOf, startRepository, surveys } from './repository.ts';

describeWith(['reference', CATMANDU], "Catmandu, serving MEDIN's example records", () => {
  it('is harvested to four records, in ISO 19139', async () => {
    const { port, stop } = await startProcess(reference('peers/catmandu-oai/run'), (own) => [own], {
      env: { ...process.env, TMPDIR: dataFolder() },
    });
    onTestFinished(() => stop());
    const { harvest, records } = await harvesterOf({ url: `http://127.0.0.1:${port}/oai` });
    const { copy, error } = await harvest();
    expect(error).toBeUndefined();
    expect(copy.levels).toMatchObject([{ count: 4, caveats: [] }]);
    // Its Dublin Core has no boxes.
    expect(records().filter(({ bounds }) => bounds)).toHaveLength(3);
    expect((await harvest()).copy.levels).toMatchObject([{ count: 4, caveats: [] }]);
  });
});

describeWith([CATMANDU], 'Catmandu, serving records that change', () => {
  it('has a change and a deletion picked up by a later harvest, which fetches nothing else', async () => {
    const items = surveys(7);
    const catmandu = await startCatmandu(dataFolder(), items);
    onTestFinished(() => catmandu.stop());
    const { harvest, titles } = await harvesterOf(catmandu, { set: ['even', 'empty'] });
    expect((await harvest()).error).toBeUndefined();
    expect(titles()).toEqual(['Survey 0', 'Survey 2', 'Survey 4', 'Survey 6']);

    const datestamp = new Date().toISOString().replace(/\.\d+/, '');
    Object.assign(items[0], { deleted: true, datestamp });
    Object.assign(items[2], { title: 'Wreck off Môn', datestamp });
    items[4].title = 'Changed with no new datestamp';
    catmandu.save();
    expect((await harvest()).error).toBeUndefined();
    expect(titles()).toEqual(['Survey 4', 'Survey 6', 'Wreck off Môn']);
  });
});

describeWith(['reference', 'xmllint'], "OAI-PMH's schema", () => {
  it('allows every request, as a repository would echo it', async () => {
    const repository = await startRepository(surveys(5), { formats: ['oai_dc', 'marine'] });
    const { harvest } = await harvesterOf(repository, { set: ['even', 'empty'] });
    await harvest();
    await harvest();
    const { asked } = repository;
    expect(
      new Set(asked.map((request) => Object.values(request)[0] + ' ' + Object.keys(request).slice(1))),
    ).toEqual(
      new Set([
        'Identify ',
        'ListMetadataFormats ',
        'ListSets ',
        'ListIdentifiers metadataPrefix,set',
        'ListRecords metadataPrefix,set',
        'ListRecords metadataPrefix,set,from',
        'ListRecords resumptionToken',
      ]),
    );
    // A request is not XML. The schema describes its arguments as the attributes of a reply's `request`.
    for (const request of asked) {
      const reply = xml(
        'OAI-PMH',
        { xmlns: 'http://www.openarchives.org/OAI/2.0/' },
        xml('responseDate', {}, repository.now),
        xml('request', request, repository.url),
        xml('error', { code: 'noRecordsMatch' }),
      );
      const schema = reference('schemas/oai/oai-pmh.xsd');
      execFileSync('xmllint', ['--noout', '--nonet', '--schema', schema, '-'], {
        input: writeXml(reply),
        stdio: 'pipe',
      });
    }
  });
});
