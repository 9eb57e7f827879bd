import { z } from 'zod';
import { counted } from '../../../core/text/counted.ts';
import { printableLine } from '../../../core/text/printable.ts';
import { fetchFigure } from './fetch-figure.ts';
import { fetchMap } from './fetch-map.ts';
import { isComplete, type Progress } from './fetch-search.ts';
import { formatTable } from './format-table.ts';
import { GatewayFailure, sessionOf, type GatewayClient } from './gateway-client.ts';
import { listRecords, type ListedRecord, type ListRequest } from './list-records.ts';
import type { StatusLines } from '../status-lines.ts';
import { writeOutput } from './write-output.ts';

export interface OutputFlags {
  readonly format: 'table' | 'json' | 'csv' | 'geojson' | 'geopackage';
  readonly limit?: number;
  readonly output?: string;
  readonly map?: string;
  readonly mapTitle?: string;
  readonly area?: string;
  readonly numbered?: boolean;
  readonly outlines?: boolean;
}

export interface Delivery {
  readonly client: GatewayClient;
  readonly search: Progress;
  readonly request: ListRequest;
  readonly flags: OutputFlags;
  readonly status: StatusLines;
}

const TABLE_ROWS = 20;

const EXPORT = `query Export($id: ID!, $format: ExportFormat!, $filter: [FacetFilter!], $collapse: Boolean, $outlines: Boolean, $numbered: Boolean, $order: RecordOrder) {
  session(id: $id) { exportUrl(format: $format, filter: $filter, collapse: $collapse, outlines: $outlines, numbered: $numbered, orderBy: $order) }
}`;
const exportReply = z.object({ session: z.object({ exportUrl: z.string() }).nullable() });

/** Writes a fetched search's records in the format that was asked for, and its map if that was. */
export async function deliver(delivery: Delivery): Promise<void> {
  const { flags } = delivery;
  if (flags.format === 'table') await writeTable(delivery);
  else await writeOutput(flags.format === 'json' ? json(delivery) : exported(delivery), flags.output);

  if (flags.map === undefined) return;
  const isForPrint = flags.numbered === true || (flags.area ?? flags.mapTitle) !== undefined;
  await (isForPrint ? saveFigure(delivery, flags.map) : saveMap(delivery, flags.map));
}

async function saveFigure({ client, request, flags, status }: Delivery, path: string): Promise<void> {
  const { png, note } = await fetchFigure(client, request, flags.mapTitle);
  await writeOutput([png], path);
  status.note(`Saved a figure as ${path}.`);
  if (note) status.warn(printableLine(note));
}

async function saveMap({ client, request, status }: Delivery, path: string): Promise<void> {
  const { png, points } = await fetchMap(client, request);
  await writeOutput([png], path);
  status.note(`Saved a map of ${counted(points, 'record')} as ${path}.`);
}

async function writeTable({ client, request, flags, status }: Delivery): Promise<void> {
  const records: ListedRecord[] = [];
  let total = 0;
  // Every number on a figure must be found in its table.
  const limit = flags.limit ?? (request.numbered ? Infinity : TABLE_ROWS);
  for await (const page of listRecords(client, request, limit)) {
    records.push(...page.nodes);
    total = page.totalCount;
  }
  const width = flags.output === undefined && process.stdout.isTTY ? process.stdout.columns : 0;
  await writeOutput([Buffer.from(formatTable(records, width || Infinity))], flags.output);
  const all = counted(total, 'record');
  status.note(
    records.length < total
      ? `The first ${records.length} of ${all}. For the rest, add --limit all.`
      : `${all}.`,
  );
}

/** One object, with a record to a line. */
async function* json({ client, search, request, flags }: Delivery): AsyncGenerator<string> {
  const complete = isComplete(search);
  let opened = false;
  for await (const { totalCount, nodes } of listRecords(client, request, flags.limit ?? Infinity)) {
    const head = { complete, notices: search.notices, totalCount, results: search.results };
    const lines = nodes.map((record) => `\n${JSON.stringify(record)}`).join(',');
    yield `${opened ? ',' : `${JSON.stringify(head).slice(0, -1)},"records":[`}${lines}`;
    opened = true;
  }
  yield '\n]}\n';
}

async function* exported({ client, request, flags }: Delivery): AsyncGenerator<Uint8Array> {
  const variables = { ...request, format: flags.format.toUpperCase() };
  const { exportUrl } = sessionOf(await client.ask(EXPORT, variables, exportReply));
  const reader = (await client.download(exportUrl)).body?.getReader();
  const next = async (): Promise<unknown> => {
    const piece = await reader?.read().catch(() => {
      throw new GatewayFailure('The export broke off before its end. Search again.');
    });
    return piece?.value;
  };
  try {
    for (let piece = await next(); piece instanceof Uint8Array; piece = await next()) yield piece;
  } finally {
    await reader?.cancel().catch(() => undefined);
  }
}
