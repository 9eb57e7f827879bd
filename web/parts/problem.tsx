import type { VNode } from 'preact';
import { ApiError } from '../api/request.ts';

/** Codes that mean that the question is at fault, so that asking it again would not help. */
const MISTAKE = /^(BAD_|UNKNOWN_|EMPTY_|LIMIT_|UNAUTHENTICATED)/;

export function isMistake(error: Error): boolean {
  return error instanceof ApiError && MISTAKE.test(error.code ?? '');
}

export function Problem({ error, retry }: { error?: Error; retry: () => void }): VNode | null {
  if (!error) return null;
  return (
    <div class="notice notice-failure" role="alert">
      <p>{error.message}</p>
      {!isMistake(error) && (
        <button type="button" class="button" onClick={retry}>
          Try again
        </button>
      )}
    </div>
  );
}
