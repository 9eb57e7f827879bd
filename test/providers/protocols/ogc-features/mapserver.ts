import { execFile, execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { reference } from '../../../support/needs.ts';
import { startHttp } from '../../../support/processes.ts';

/**
 * MapServer's OGC API over the scheduled monuments, run as CGI. Given a grid by its EPSG code, MapServer
 * reprojects without the datum shift, so its points lie about 110 m from their eastings and northings.
 */
export async function startMapServer() {
  const folder = mkdtempSync(join(tmpdir(), 'lychgate-mapserver-'));
  const file = (name) => join(folder, name);
  const points =
    '-nln monuments -oo X_POSSIBLE_NAMES=Easting -oo Y_POSSIBLE_NAMES=Northing -a_srs EPSG:27700';
  // MapServer 8.0 ignores offsets into a GeoPackage.
  execFileSync('ogr2ogr', [
    file('monuments.fgb'),
    reference('data/records/ScheduledMonuments.csv'),
    ...points.split(' '),
  ]);

  const replies = new Map();
  const server = await startHttp(async (request, response) => {
    const { pathname, search } = new URL(request.url, 'http://localhost');
    const env = {
      PATH: process.env.PATH,
      MAPSERVER_CONFIG_FILE: file('mapserver.conf'),
      REQUEST_METHOD: 'GET',
      PATH_INFO: decodeURIComponent(pathname),
      QUERY_STRING: search.slice(1),
      HTTP_ACCEPT: request.headers.accept,
    };
    // Each search for words reads the same pages.
    if (!replies.has(request.url))
      replies.set(
        request.url,
        promisify(execFile)('mapserv', { env, maxBuffer: 2 ** 26 }).catch((error) => error),
      );
    const { stdout } = await replies.get(request.url);
    const bodyAt = stdout.indexOf('\r\n\r\n');
    response
      .writeHead(Number(/^Status: (\d+)/m.exec(stdout.slice(0, bodyAt))?.[1] ?? 200))
      .end(stdout.slice(bodyAt + 4));
  });

  const root = `${server.url}/heritage/ogcapi`;
  writeFileSync(file('mapserver.conf'), `CONFIG MAPS heritage "${file('heritage.map')}" END END`);
  writeFileSync(
    file('heritage.map'),
    `MAP NAME "heritage" EXTENT 0 0 700000 700000 PROJECTION "init=epsg:27700" END
      WEB METADATA "oga_enable_request" "*" "oga_onlineresource" "${root}" "oga_max_limit" "10000" END END
      LAYER NAME "monuments" TYPE POINT TEMPLATE "none" PROJECTION "init=epsg:27700" END
        CONNECTIONTYPE OGR CONNECTION "${file('monuments.fgb')}"
        METADATA "oga_title" "Scheduled monuments" "gml_include_items" "all" "gml_featureid" "ListEntry" END
      END
    END`,
  );
  const stop = () => server.stop().then(() => rmSync(folder, { recursive: true }));
  return { root, url: `${root}/collections/monuments`, requests: server.requests, stop };
}
