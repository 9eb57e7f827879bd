import Database from 'libsql';
import { onTestFinished } from 'vitest';
import { startHttp } from '../../../support/processes.ts';
import { parametersOf } from './koop.ts';
import { open } from './layers.ts';

export const error = (code, message, ...details) => ({ error: { code, message, details } });

/**
 * A gateway on a small layer whose conditions are run by SQLite. The first column of `rows` is the object id.
 * `habit(parameters, answer)` may reply in the layer's place, and `answer(parameters)` gives the honest reply.
 */
export async function openRows(rows, { pages = true, wkid = 27700, info, habit, settings } = {}) {
  const names = Object.keys(rows[0]);
  const [id] = names;
  const database = new Database(':memory:');
  onTestFinished(() => void database.close());
  database.exec(`CREATE TABLE layer (${names.join()})`);
  const insert = database.prepare(`INSERT INTO layer VALUES (${names.map(() => '?').join()})`);
  for (const row of rows) insert.run(Object.values(row));

  const spatialReference = { wkid };
  const typeOf = (name) => (name === id ? 'OID' : typeof rows[0][name] === 'string' ? 'String' : 'Double');
  const description = {
    geometryType: 'esriGeometryPoint',
    fields: names.map((name) => ({ name, type: `esriFieldType${typeOf(name)}` })),
    maxRecordCount: 200,
    extent: { xmin: 0, ymin: 0, xmax: 700_000, ymax: 1_250_000, spatialReference },
    advancedQueryCapabilities: { supportsPagination: pages },
    ...info,
  };
  const answer = ({ where, objectIds, resultOffset = 0, resultRecordCount = 200, ...asked }) => {
    const among = objectIds ? ` AND ${id} IN (${objectIds})` : '';
    const found = database.prepare(`SELECT * FROM layer WHERE ${where}${among}`).all();
    if (asked.returnCountOnly) return { count: found.length };
    if (asked.returnIdsOnly) return { objectIds: found.map((row) => row[id]) };
    const end = Number(resultOffset) + Number(resultRecordCount);
    const features = found.slice(Number(resultOffset), end).map((attributes) => ({
      attributes,
      geometry: { x: 333_000 + attributes[id] * 50, y: 374_000 },
    }));
    return { spatialReference, features, exceededTransferLimit: end < found.length };
  };
  const server = await startHttp((request, response) => {
    const parameters = parametersOf(request);
    const isQuery = request.url.includes('/query');
    response.end(JSON.stringify(isQuery ? (habit?.(parameters, answer) ?? answer(parameters)) : description));
  });
  const gateway = await open({ ...server, url: `${server.url}/rest/services/x/MapServer/0` }, settings);
  return { ...gateway, queries: () => server.requests.map(parametersOf).filter(({ where }) => where) };
}

export const exactly = (total) => ({ status: 'OK', message: null, total, exact: true });
