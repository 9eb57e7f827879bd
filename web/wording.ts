import type { Grade, PlaceKind, ProviderGroup, Row, Thesaurus } from './api/generated.ts';

export const GRADES: Readonly<Record<Grade, string>> = {
  I: 'Grade I',
  II_STAR: 'Grade II*',
  II: 'Grade II',
  A: 'Grade A',
  B_PLUS: 'Grade B+',
  B1: 'Grade B1',
  B2: 'Grade B2',
  B: 'Grade B',
  C: 'Grade C',
  DC: 'Grade DC',
  NG: 'Not graded',
};

export const GROUPS: Readonly<Record<ProviderGroup, string>> = {
  STATUTORY: 'Statutory lists',
  LOCAL_RECORDS: 'Local records',
  NATIONAL_ARCHAEOLOGY: 'National archaeology',
  NATIONAL_IMAGES: 'National image collections',
};

export const THESAURI: Readonly<Record<Thesaurus, string>> = {
  MONUMENT: 'Monuments',
  OBJECT: 'Objects',
  EVIDENCE: 'Evidence',
};

/** Smallest first, as in an address. */
export const PLACE_KINDS: Readonly<Record<PlaceKind, string>> = {
  LOCALITY: 'Locality',
  PARISH: 'Parish',
  DISTRICT: 'District',
  COUNTY: 'County',
};

export function figure(count: number): string {
  return count.toLocaleString('en-GB');
}

export function counted(count: number, noun = 'record'): string {
  return `${figure(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function distance(metres: number): string {
  if (metres < 1000) return `${Math.round(metres)} m`;
  return `${(metres / 1000).toLocaleString('en-GB', { maximumFractionDigits: 1 })} km`;
}

export function years(from: number | null | undefined, to: number | null | undefined): string {
  if (from == null) return to == null ? '' : `Until ${year(to)}`;
  if (to == null) return `From ${year(from)}`;
  return from === to ? year(from) : `${year(from)} to ${year(to)}`;
}

function year(value: number): string {
  if (value < 0) return `${value <= -10_000 ? figure(-value) : -value} BC`;
  return value < 1000 ? `AD ${value}` : String(value);
}

/** `date` is YYYY-MM-DD. */
export function day(date: string): string {
  return new Date(date).toLocaleDateString('en-GB', { dateStyle: 'long', timeZone: 'UTC' });
}

export function monthName(month: number): string {
  return new Date(2000, month - 1).toLocaleDateString('en-GB', { month: 'long' });
}

export function titleOf({ title, uid }: { readonly title?: string | null; readonly uid: string }): string {
  return title?.trim() ? title : `Record ${uid}`;
}

/** A register with no names titles a record by its type, which need not then be said again. */
export function typesBesideTitle({ title, types }: Pick<Row, 'title' | 'types'>): readonly string[] {
  return title && types.includes(title) ? types.filter((type) => !title.includes(type)) : types;
}

export function placeOf({ places }: Row): string {
  const inOrder = Object.keys(PLACE_KINDS).flatMap((kind) => places.filter((place) => place.kind === kind));
  return [...new Set(inOrder.map(({ name }) => name))].join(', ');
}
