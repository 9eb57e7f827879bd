import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { dataFolder } from '../../support/harvesting.ts';
import { gatewayOver, never, scripted } from '../../support/scripted.ts';

/** The name holds the recipe. If that changes for the same settings, an upgrade puts every copy out of use. */
const NAME = '347db300eb0b162f0ced-1798132996888.lychgate';

it('searches a copy of format 1, under the name that it was given then', async () => {
  const dataDir = dataFolder();
  const fixture = readFileSync(new URL('../../fixtures/copy-v1.lychgate.gz', import.meta.url));
  mkdirSync(join(dataDir, 'copies/p'), { recursive: true });
  writeFileSync(join(dataDir, 'copies/p', NAME), gunzipSync(fixture));

  const down = scripted([], { describe: never, settings: { harvest: true } });
  const gateway = await gatewayOver({ p: down }, { dataDir });
  expect(await gateway.search({ text: 'barrow' }, 'total exact results { provider { title } }')).toEqual({
    total: 2,
    exact: true,
    results: [{ provider: { title: 'Model-written monuments' } }],
  });
});
