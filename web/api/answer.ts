import type { Answer } from './generated.ts';

export function hasRecords({ total }: Answer): boolean {
  return (total ?? 0) > 0;
}

export function hasFailed({ status }: Answer): boolean {
  return status === 'FAILED' || status === 'TIMED_OUT';
}
