// Starts Catmandu's OAI-PMH provider over records that a test may alter.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startProcess } from '../../../support/processes.ts';
import { DOCUMENTS, NAMESPACES } from './repository.ts';

export const CATMANDU = 'perl:Dancer::Plugin::Catmandu::OAI';

/** Offers the items in Dublin Core and in one richer format. `save()` shows it what has been changed in them. */
export async function startCatmandu(folder, items, format = 'marine') {
  const file = join(folder, 'items.json');
  const withXml = (item) => ({
    ...item,
    oai_dc: DOCUMENTS.oai_dc(item),
    rich: item.xml ?? DOCUMENTS[format](item),
  });
  const save = () => writeFileSync(file, JSON.stringify(items.map(withXml)));
  save();
  const { port, stop } = await startProcess(
    'perl',
    (own) => [join(import.meta.dirname, 'provider.pl'), own, file],
    {
      cwd: folder,
      env: { ...process.env, RICH_NAMESPACE: NAMESPACES[format] },
    },
  );
  return { url: `http://127.0.0.1:${port}/oai`, save, stop };
}
