import { expect, it, onTestFinished, vi } from 'vitest';
import { PageStore } from '../../../src/search/fetch/page-store.ts';
import { barrows, gate, gatewayOver, scripted } from '../../support/scripted.ts';
import { exportUrlOf } from './export-url.ts';

const [BUILDING, WAITING] = [2, 16];

/** A gateway that is building all the GeoPackages it can, and cannot finish them until `free` opens. */
async function busy() {
  const gateway = await gatewayOver({ a: scripted(barrows(3)) });
  const url = await exportUrlOf(gateway, 'GEOPACKAGE');
  const free = gate();
  const { records: read } = PageStore.prototype;
  const reads = vi.spyOn(PageStore.prototype, 'records').mockImplementation(function (id) {
    return free.opened.then(() => read.call(this, id));
  });
  onTestFinished(() => reads.mockRestore());

  const download = (signal) =>
    fetch(url, { signal }).then(
      (response) => response.arrayBuffer().then(() => response.status),
      () => 'gone',
    );
  const ask = (count, signal) => Array.from({ length: count }, () => download(signal));
  const building = ask(BUILDING);
  await expect.poll(() => reads.mock.calls.length, { timeout: 20_000 }).toBe(BUILDING);
  return { gateway, free, ask, building };
}

it('refuses a GeoPackage when its queue is full, and builds all that were waiting', async () => {
  const { free, ask, building } = await busy();
  const waiting = ask(WAITING + 1);
  expect(await Promise.race(waiting)).toBe(429);
  free.open();
  const statuses = await Promise.all([...building, ...waiting]);
  expect(statuses.sort()).toEqual([...Array(BUILDING + WAITING).fill(200), 429]);
});

it('builds a GeoPackage that waited behind clients who have gone', async () => {
  const { gateway, free, ask, building } = await busy();
  const settle = async () => {
    for (let turn = 0; turn < 10; turn++) await fetch(`${gateway.url}/healthz`);
  };
  const leave = new AbortController();
  ask(BUILDING, leave.signal);
  await settle();
  const patient = ask(1);
  leave.abort();
  await settle();
  free.open();
  expect(await Promise.all([...building, ...patient])).toEqual([200, 200, 200]);
});
