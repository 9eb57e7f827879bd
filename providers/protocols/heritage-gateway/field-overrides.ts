import { z } from 'zod';
import { POSITION_ROLES, ROLES, type Role } from '../../../core/columns/column-mapping.ts';
import { readRow } from '../../../core/columns/read-row.ts';
import { recogniseColumns } from '../../../core/columns/recognise-columns.ts';
import { quote } from '../../../core/input-error.ts';
import { PLACE_KINDS, type HeritageRecord } from '../../../core/record.ts';
import { mapInSteps, type Steps } from '../../../core/steps.ts';
import type { XmlElement } from '../../../core/xml/element.ts';
import { writeXml, xml } from '../../../core/xml/write-xml.ts';
import { columnSample } from '../../formats/column-sample.ts';

type Found = Partial<HeritageRecord>;

/** Replaces the recognised parts of each result with the values that the operator's XPaths select. */
export type FieldOverrides = (items: readonly XmlElement[], found: readonly Found[]) => Steps<Found[]>;

/** @throws ZodError, placed at the setting, for a path that is not XPath 1.0. */
export async function compileFieldOverrides(paths: Partial<Record<Role, string>>): Promise<FieldOverrides> {
  const { XmlDocument, XmlXPath } = await import('libxml2-wasm');
  const compiled = ROLES.flatMap((role) => {
    const path = paths[role];
    if (path === undefined) return [];
    const blank = XmlDocument.fromString('<Result/>');
    try {
      const xpath = XmlXPath.compile(withoutPrefixes(path));
      // An unknown function shows only when it is called.
      blank.root.eval(xpath);
      return [{ role, xpath }];
    } catch {
      const message = `${quote(path)} is not an XPath 1.0 expression. Give a path such as Site/Name.`;
      throw new z.ZodError([{ code: 'custom', path: ['fields', role], message }]);
    } finally {
      blank.dispose();
    }
  });
  const roles = compiled.map(({ role }) => role);
  const overrides = Object.fromEntries(roles.map((role) => [role, [role]]));

  // Each result is a document of its own, so that `//Name` cannot reach into its neighbours.
  const rowOf = (item: XmlElement): Record<string, string | string[] | undefined> => {
    const document = XmlDocument.fromString(writeXml(withoutNamespaces(item)));
    try {
      return Object.fromEntries(
        compiled.map(({ role, xpath }) => {
          const selected = document.root.eval(xpath);
          if (!Array.isArray(selected)) return [role, String(selected)];
          return [role, selected.length > 1 ? selected.map(({ content }) => content) : selected[0]?.content];
        }),
      );
    } finally {
      document.dispose();
    }
  };

  return function* (items, found) {
    const rows = yield* mapInSteps(items, rowOf);
    const mapping = recogniseColumns(roles, columnSample(rows, roles.length), { overrides });
    return yield* mapInSteps(rows, (row, index) => {
      const guessed = found[index] ?? {};
      const stated = readRow(mapping, row, { fallbackUid: '' }).record;
      // Paths written for flat summaries find nothing in a full record, which is MIDAS (section 5.1).
      const selectsNothing = Object.values(row).every((value) => String(value ?? '').trim() === '');
      return selectsNothing ? guessed : overlay(guessed, stated, roles);
    });
  };
}

/** A role that the operator named is never guessed, even for a record in which its path finds nothing. */
function overlay(found: Found, stated: HeritageRecord, roles: readonly Role[]): Found {
  const names = (...some: readonly string[]): boolean => roles.some((role) => some.includes(role));
  const record = { ...found, ...Object.fromEntries(Object.entries(stated).filter(([part]) => names(part))) };
  if (names('from', 'to', 'years')) record.spans = stated.spans;
  if (names('updated')) record.dates = stated.dates;
  if (names(...POSITION_ROLES)) {
    [record.location, record.bounds, record.geometry] = [stated.location, stated.bounds, stated.geometry];
  }
  record.places = PLACE_KINDS.flatMap(
    (kind) =>
      (names(kind.toLowerCase()) ? stated : found).places?.filter((place) => place.kind === kind) ?? [],
  );
  return record;
}

/** Providers vary in their namespaces, so both paths and results go by local names. */
function withoutPrefixes(path: string): string {
  return path.replace(/("[^"]*"|'[^']*'|::)|[A-Za-z_][\w.-]*:(?!:)/g, '$1');
}

function withoutNamespaces({ tag, attributes, children }: XmlElement): XmlElement {
  const local = (name: string): string => name.slice(name.lastIndexOf(':') + 1);
  const kept = Object.entries(attributes).filter(([name]) => !name.startsWith('xmlns'));
  return xml(
    local(tag),
    Object.fromEntries(kept.map(([name, value]) => [local(name), value])),
    children.map((node) => (typeof node === 'string' ? node : withoutNamespaces(node))),
  );
}
