// Takes a file from the chooser or from a drop, and keeps what came of reading it.
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { withSite } from '../address/study-area.ts';
import { asError } from '../api/request.ts';
import { settings } from '../settings.ts';
import { readSiteFile } from '../site/read-site-file.ts';
import type { Draft } from './draft.ts';

export interface SiteFileState {
  /** The file that the form's site came from, if it did. */
  readonly source: { readonly name: string; readonly isGridAssumed: boolean } | undefined;
  /** Why the last file could not be used. */
  readonly fault: string | undefined;
  /** A file is being held over the page. */
  readonly isDragging: boolean;
  readonly take: (files: readonly File[]) => void;
}

/** What came of the last file, which is worth saying only for as long as the form's site is `area`. */
interface Outcome extends Partial<Pick<SiteFileState, 'source' | 'fault'>> {
  readonly area: string | undefined;
}

/** Makes a file the form's site, whether it is chosen or dropped anywhere on the page. */
export function useSiteFile(draft: Draft, onFile: () => void): SiteFileState {
  const [outcome, setOutcome] = useState<Outcome>();
  const latest = useRef<readonly File[]>([]);

  const take = (files: readonly File[]): void => {
    if (files.length === 0) return;
    latest.current = files;
    draft.setTool(undefined);
    onFile();
    readSiteFile(files, settings.areaVertices).then(
      ({ name, shape, system, isGridAssumed }) => {
        if (latest.current !== files) return;
        const site = withSite(shape, system);
        draft.change(site);
        setOutcome({ area: site.area, source: { name, isGridAssumed } });
      },
      (error: unknown) => {
        if (latest.current === files)
          setOutcome({ area: draft.criteria.area, fault: asError(error).message });
      },
    );
  };

  const isDragging = useDropping(take);
  const { source, fault } = (outcome?.area === draft.criteria.area ? outcome : undefined) ?? {};
  return { source, fault, isDragging, take };
}

/** Gives whether files are being held over the page. */
function useDropping(onDrop: (files: readonly File[]) => void): boolean {
  // A drag enters each element before it leaves the last, so it has left the page when the two balance.
  const [depth, setDepth] = useState(0);
  const drop = useRef(onDrop);
  drop.current = onDrop;

  useLayoutEffect(() => {
    const stop = new AbortController();
    const on = (type: `drag${'enter' | 'leave' | 'over'}` | 'drop', act?: (files: File[]) => void): void => {
      const handle = (event: DragEvent): void => {
        if (!event.dataTransfer?.types.includes('Files')) return;
        // Otherwise the browser would leave the page to open the file.
        event.preventDefault();
        act?.([...event.dataTransfer.files]);
      };
      addEventListener(type, handle, { signal: stop.signal });
    };
    on('dragenter', () => setDepth((earlier) => earlier + 1));
    on('dragleave', () => setDepth((earlier) => Math.max(0, earlier - 1)));
    on('dragover');
    on('drop', (files) => {
      setDepth(0);
      drop.current(files);
    });
    return () => stop.abort();
  }, []);
  return depth > 0;
}
