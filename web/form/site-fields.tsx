// The part of the form that takes a study area.
import type { VNode } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import { DEFAULT_BUFFER } from '../address/criteria.ts';
import { systemOf, withSystem } from '../address/study-area.ts';
import { Chips } from '../parts/chips.tsx';
import { Icon } from '../parts/icon.tsx';
import { findSite } from '../site/kept-sites.ts';
import { polygonCount, SYSTEMS, type Path, type Shape } from '../site/shape.ts';
import { counted } from '../wording.ts';
import type { Draft } from './draft.ts';
import { Part, SelectField, ToolButton } from './fields.tsx';
import type { SiteFileState } from './use-site-file.ts';

/** A study area: a site that is drawn or read from a file, and a buffer around it. */
export function SiteFields({ draft, file }: { draft: Draft; file: SiteFileState }): VNode {
  const { criteria, change } = draft;
  const chooser = useRef<HTMLInputElement>(null);
  const shape = criteria.area ? findSite(criteria.area) : undefined;
  const system = systemOf(criteria);
  const parts = useMemo(() => shape && partsOf(shape), [shape]);
  const label = parts && [file.source?.name, parts].filter(Boolean).join(': ');

  return (
    <Part name="Site">
      <div class="buttons">
        <ToolButton draft={draft} tool="polygon" label="Draw a polygon" />
        <ToolButton draft={draft} tool="line" label="Draw a line" />
        <button type="button" class="button" onClick={() => chooser.current?.click()}>
          <Icon name="file" />
          Choose a file
        </button>
        <input
          ref={chooser}
          type="file"
          multiple
          hidden
          onChange={({ currentTarget }) => {
            file.take([...(currentTarget.files ?? [])]);
            // So that the same file can be chosen again once it has been mended.
            currentTarget.value = '';
          }}
        />
      </div>
      {file.fault && (
        <p class="notice notice-failure" role="alert">
          {file.fault}
        </p>
      )}
      <div class="site-status" role="status">
        {label ? (
          <Chips label="Site chosen" chips={[{ label, remove: () => change({ area: '' }) }]} />
        ) : (
          <p class="quiet">
            Draw a boundary or a route, or drop its file on this page: GeoJSON or a zipped shapefile.
          </p>
        )}
        {file.source?.isGridAssumed && system === 'british' && (
          <p class="quiet">The file does not name its grid, so it is read as the British Grid.</p>
        )}
        {shape?.lines.some(isClosed) && (
          <p class="notice">
            This boundary is a line, not a polygon, so the ground inside it is not part of the site.
          </p>
        )}
      </div>
      <div class="field-row field-row-even">
        <label class="field">
          <span>Buffer, in metres</span>
          <input
            type="text"
            name="buffer"
            inputMode="numeric"
            autocomplete="off"
            placeholder="None"
            value={criteria.buffer ?? DEFAULT_BUFFER}
            onInput={({ currentTarget }) => change({ buffer: currentTarget.value })}
          />
        </label>
        {shape && (
          <SelectField
            label="Co-ordinates"
            value={system}
            options={Object.entries(SYSTEMS)}
            onChange={(chosen) => change(withSystem(chosen))}
          />
        )}
      </div>
    </Part>
  );
}

function partsOf(shape: Shape): string {
  const counts = { polygon: polygonCount(shape), line: shape.lines.length, point: shape.points.length };
  return Object.entries(counts)
    .filter(([, count]) => count > 0)
    .map(([noun, count]) => counted(count, noun))
    .join(', ');
}

function isClosed(line: Path): boolean {
  return line.length > 3 && line[0]?.join() === line.at(-1)?.join();
}
