// Fills in the form's point, box or site from the map. Each is made of clicks and no drag, so keys can draw it too.
import { distance, type Coordinate } from 'ol/coordinate.js';
import { boundingExtent } from 'ol/extent.js';
import type { RefObject } from 'preact';
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { withSite } from '../address/study-area.ts';
import type { Draft, Tool } from '../form/draft.ts';
import { emptyShape, type Path, type Position } from '../site/shape.ts';
import { counted } from '../wording.ts';
import { gridRefAt } from './grid.ts';

export interface Picking {
  /** What the visitor should do next, while a tool is in hand. */
  readonly prompt: string | undefined;
  /** Those chosen so far. */
  readonly corners: Path;
  /** `resolution` is in metres to a pixel. */
  readonly pick: (position: Coordinate, resolution: number) => void;
  /** Takes back the last corner of a polygon or line. Missing while there is none. */
  readonly undo: (() => void) | undefined;
  /** Missing until a polygon or line has enough corners. */
  readonly finish: (() => void) | undefined;
}

const FEWEST_CORNERS = { polygon: 3, line: 2 };
/** A click that is no further than this from a corner is a click on it. */
const REACH_PIXELS = 8;

export function usePicking({ tool, setTool, change }: Draft, map: RefObject<HTMLElement | null>): Picking {
  const [corners, setCorners] = useState<Path>([]);
  const isDrawing = tool === 'polygon' || tool === 'line';
  const undo = (): void => setCorners((earlier) => earlier.slice(0, -1));

  useLayoutEffect(() => setCorners([]), [tool]);
  useEffect(() => {
    if (!tool) return undefined;
    const opener = document.activeElement;
    map.current?.focus();
    map.current?.scrollIntoView({ block: 'nearest' });
    const onKey = ({ key, target }: KeyboardEvent): void => {
      if (key === 'Escape') setTool(undefined);
      if (key === 'Backspace' && target === map.current) undo();
    };
    addEventListener('keydown', onKey);
    return () => {
      removeEventListener('keydown', onKey);
      if (opener instanceof HTMLElement) opener.focus();
    };
  }, [tool]);

  const canFinish = isDrawing && corners.length >= FEWEST_CORNERS[tool];
  const finish = (): void => {
    const parts =
      tool === 'line' ? { lines: [corners] } : { polygons: [[[...corners, ...corners.slice(0, 1)]]] };
    change(withSite({ ...emptyShape(), ...parts }));
    setTool(undefined);
  };

  const pick = (exact: Coordinate, resolution: number): void => {
    const [x = 0, y = 0] = exact.map(Math.round);
    const position: Position = [x, y];
    const [first] = corners;
    const isOn = (corner?: Position): boolean =>
      corner !== undefined && distance(corner, position) <= REACH_PIXELS * resolution;
    if (isDrawing) {
      const endsIt = isOn(corners.at(-1)) || (tool === 'polygon' && isOn(first));
      if (!endsIt) setCorners([...corners, position]);
      else if (canFinish) finish();
    } else if (tool === 'box' && !first) {
      setCorners([position]);
    } else {
      const chosen = first
        ? { box: boundingExtent([first, position]).join() }
        : { near: gridRefAt(exact) ?? position.join() };
      change({ near: '', box: '', area: '', ...chosen });
      setTool(undefined);
    }
  };

  return {
    prompt: tool && promptFor(tool, corners.length),
    corners,
    pick,
    undo: isDrawing && corners.length > 0 ? undo : undefined,
    finish: canFinish ? finish : undefined,
  };
}

function promptFor(tool: Tool, chosen: number): string {
  if (tool === 'point') return 'Choose the point to search around.';
  if (tool === 'box') return chosen > 0 ? 'Now choose the opposite corner.' : 'Choose one corner of the box.';
  const noun = tool === 'line' ? 'point' : 'corner';
  if (chosen === 0) return `Zoom to the site, and choose each ${noun} in turn.`;
  return `${counted(chosen, noun)}. Choose the next${chosen >= FEWEST_CORNERS[tool] ? ', or finish' : ''}.`;
}
