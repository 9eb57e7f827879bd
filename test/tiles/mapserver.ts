import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from '../support/ports.ts';
import { startProcess } from '../support/processes.ts';

export const MAPSERVER_NEEDS = ['mapserv', 'lighttpd', 'ogr2ogr', 'shptree'];

const STYLES = {
  POINT: 'STYLE SYMBOL "dot" SIZE 8 COLOR 0 114 178 OUTLINECOLOR 12 55 89 WIDTH 1 END',
  POLYGON: 'STYLE COLOR 0 114 178 OPACITY 27 END STYLE OUTLINECOLOR 12 55 89 WIDTH 1.25 END',
};

const typeOf = ([first]) => (Array.isArray(first[0]) ? 'POLYGON' : 'POINT');

const layerText = ([name, features]) => `
  LAYER
    NAME "${name}" TYPE ${typeOf(features)} STATUS ON DATA "${name}"
    PROJECTION "init=epsg:27700" END
    CLASS ${STYLES[typeOf(features)]} END
  END`;

function wktOf(feature) {
  const listOf = (items) => (Array.isArray(items[0]) ? `(${items.map(listOf)})` : items.join(' '));
  return Array.isArray(feature[0]) ? `MULTIPOLYGON${listOf(feature)}` : `POINT(${listOf(feature)})`;
}

const mapText = (folder, layers) => `MAP
  EXTENT 0 0 700000 1300000
  SHAPEPATH "${folder}"
  PROJECTION "init=epsg:27700" END
  WEB METADATA
    "wms_title" "Peer" "wms_enable_request" "*" "wms_srs" "EPSG:27700 EPSG:3857 EPSG:4326 EPSG:29902"
  END END
  SYMBOL NAME "dot" TYPE ELLIPSE FILLED TRUE POINTS 1 1 END END
  ${Object.entries(layers).map(layerText).join('')}
END`;

/**
 * MapServer under lighttpd's FastCGI. Each of `layers` is served from an indexed shapefile on the British Grid.
 * A list of positions is drawn as outlined dots 9 pixels across, and a list of MultiPolygons' co-ordinates as
 * translucent areas with an edge.
 */
export async function startMapServer(layers) {
  const folder = mkdtempSync(join(tmpdir(), 'lychgate-mapserver-'));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  const run = (command, line) => execFileSync(command, line.split(' '), { cwd: folder, stdio: 'pipe' });
  for (const [name, features] of Object.entries(layers)) {
    write(`${name}.csv`, `id,WKT\n${features.map((feature, id) => `${id},"${wktOf(feature)}"\n`).join('')}`);
    run('ogr2ogr', `${name}.shp ${name}.csv -select id`);
    run('shptree', `${name}.shp`);
  }
  write('peer.map', mapText(folder, layers));
  write('mapserver.conf', `CONFIG MAPS "peer" "${folder}/peer.map" END END`);

  const port = await freePort();
  const mapserv = execFileSync('sh', ['-c', 'command -v mapserv']).toString().trim();
  write(
    'lighttpd.conf',
    `server.modules = ("mod_fastcgi")
    server.bind = "127.0.0.1"
    server.port = ${port}
    server.document-root = "${folder}"
    fastcgi.server = ("/mapserv" => ((
      "socket" => "${folder}/socket", "check-local" => "disable", "bin-path" => "${mapserv}", "max-procs" => 1,
      "bin-environment" => ("MAPSERVER_CONFIG_FILE" => "${folder}/mapserver.conf")
    )))`,
  );
  const server = await startProcess('lighttpd', () => ['-D', '-f', join(folder, 'lighttpd.conf')], { port });
  const stop = async () => {
    // mapserv can outlive a polite signal, but it is in lighttpd's process group, which this kills.
    await server.stop('SIGKILL');
    rmSync(folder, { recursive: true, force: true });
  };
  return { url: `http://127.0.0.1:${port}/mapserv?map=peer`, pid: server.pid, stop };
}
