import type { Coordinate } from 'ol/coordinate.js';
import { boundingExtent } from 'ol/extent.js';
import type { RefObject } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Draft } from '../form/draft.ts';
import { gridRefAt } from './grid.ts';

export interface Picking {
  /** What the visitor should do next, while a tool is in hand. */
  readonly prompt: string | undefined;
  /** The first corner of a box. */
  readonly corner: Coordinate | undefined;
  readonly pick: (position: Coordinate) => void;
}

/** Fills in the form's point or box from the map. A box takes two clicks and no drag, so keys can draw one too. */
export function usePicking({ tool, setTool, change }: Draft, map: RefObject<HTMLElement | null>): Picking {
  const [corner, setCorner] = useState<Coordinate>();

  useEffect(() => {
    setCorner(undefined);
    if (!tool) return undefined;
    const opener = document.activeElement;
    map.current?.focus();
    const cancel = ({ key }: KeyboardEvent): void => {
      if (key === 'Escape') setTool(undefined);
    };
    addEventListener('keydown', cancel);
    return () => {
      removeEventListener('keydown', cancel);
      if (opener instanceof HTMLElement) opener.focus();
    };
  }, [tool]);

  const pick = (position: Coordinate): void => {
    if (tool === 'box' && !corner) {
      setCorner(position);
      return;
    }
    if (corner) change({ box: boundingExtent([corner, position]).map(Math.round).join(), near: '' });
    else change({ near: gridRefAt(position) ?? position.map(Math.round).join(), box: '' });
    setTool(undefined);
  };

  const boxPrompt = corner ? 'Now choose the opposite corner.' : 'Choose one corner of the box.';
  return {
    prompt: tool && { point: 'Choose the point to search around.', box: boxPrompt }[tool],
    corner,
    pick,
  };
}
