import { useEffect, useRef, useState } from 'preact/hooks';
import { asError } from './request.ts';

export interface Load<Data> {
  /** While `loading`, this is still the answer to the subject before, so that the page need not blink. */
  readonly data?: Data;
  readonly error?: Error;
  readonly loading: boolean;
  readonly retry: () => void;
}

const REFRESH_GAP_MS = 300;

/**
 * Loads something again whenever its `subject` changes, abandoning the load before. A new `revision` refreshes
 * it without abandoning anything, so that a stream of revisions can neither flood the gateway nor starve the page.
 */
export function useLoad<Data>(
  subject: unknown,
  load: (signal: AbortSignal) => Promise<Data>,
  revision = '',
): Load<Data> {
  const [attempt, setAttempt] = useState(0);
  const [state, setState] = useState<{ key?: string; data?: Data; error?: Error }>({});
  const key = JSON.stringify([attempt, subject]);
  const latest = useRef({ load, revision });
  latest.current = { load, revision };
  const refresh = useRef<() => Promise<void>>(null);

  useEffect(() => {
    const stop = new AbortController();
    const isWanted = (): boolean => !stop.signal.aborted;
    let loaded: string | undefined;
    let busy = false;
    refresh.current = async () => {
      if (busy) return;
      busy = true;
      while (isWanted() && loaded !== latest.current.revision) {
        loaded = latest.current.revision;
        const outcome = await latest.current.load(stop.signal).then(
          (data) => ({ data }),
          (error: unknown) => ({ error: asError(error) }),
        );
        if (isWanted()) setState({ key, ...outcome });
        await new Promise((resolve) => setTimeout(resolve, REFRESH_GAP_MS));
      }
      busy = false;
    };
    return () => stop.abort();
  }, [key]);
  useEffect(() => void refresh.current?.(), [key, revision]);

  const loading = state.key !== key;
  const error = loading ? undefined : state.error;
  return { data: state.data, error, loading, retry: () => setAttempt(attempt + 1) };
}

/** Waits for typing to pause: the next key abandons the load. */
export async function afterTyping(signal: AbortSignal): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, 150));
  signal.throwIfAborted();
}
