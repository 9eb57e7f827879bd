import { useEffect, useState } from 'preact/hooks';
import { searchKey, type Criteria } from './criteria.ts';
import { searchVariables } from './search-variables.ts';
import { withAreaAdvice } from './study-area.ts';
import type { Progress } from '../api/generated.ts';
import { LiveSearch } from '../api/live-search.ts';
import { asError } from '../api/request.ts';

export interface Search {
  readonly live: LiveSearch;
  readonly progress: Progress;
  /** Changes whenever lists, facets and maps of the search might. */
  readonly revision: string;
}

export interface SearchState {
  /** Missing until the gateway has taken the search. */
  readonly search?: Search;
  readonly error?: Error;
  readonly retry: () => void;
}

/** Runs the search that the criteria describe, if they describe one, and re-renders as it goes on. */
export function useSearch(criteria: Criteria): SearchState {
  const [attempt, setAttempt] = useState(0);
  const [state, setState] = useState<{ run?: string; search?: Search; error?: Error }>({});
  const key = searchKey(criteria);
  const run = `${attempt} ${key}`;

  useEffect(() => {
    setState({});
    if (key === '') return undefined;
    try {
      const live: LiveSearch = new LiveSearch(searchVariables(criteria), {
        onProgress: (progress) =>
          setState({ run, search: { live, progress, revision: revisionOf(progress) } }),
        onError: (error) =>
          setState((earlier) => ({ ...earlier, run, error: criteria.area ? withAreaAdvice(error) : error })),
      });
      return () => live.stop();
    } catch (error) {
      setState({ run, error: asError(error) });
      return undefined;
    }
  }, [run]);

  return { ...(state.run === run && state), retry: () => setAttempt(attempt + 1) };
}

function revisionOf({ id, stage, results }: Progress): string {
  return `${id} ${stage === 'FETCHED' ? 'all' : results.reduce((sum, { fetched }) => sum + fetched, 0)}`;
}
