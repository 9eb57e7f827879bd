/** Stable codes for a user's mistakes. Clients branch on them, so one never changes its meaning. */
export type InputErrorCode =
  | 'BAD_ARGUMENT'
  | 'BAD_CONFIGURATION'
  | 'BAD_CURSOR'
  | 'BAD_DATE'
  | 'BAD_FILE'
  | 'BAD_GRID_REF'
  | 'BAD_LOCATION'
  | 'BAD_YEARS'
  | 'EMPTY_QUERY'
  | 'LIMIT_EXCEEDED'
  | 'SESSION_EXPIRED'
  | 'UNAUTHENTICATED'
  | 'UNKNOWN_PERIOD'
  | 'UNKNOWN_PLACE'
  | 'UNKNOWN_PROVIDER'
  | 'UNKNOWN_TERM';

/** The user's mistake, not the programmer's. Its message names the value and the fix, and is safe to show. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly code: InputErrorCode;

  constructor(code: InputErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** A value as an error message shows it: quoted, and cut short if it is long. */
export function quote(value: string): string {
  return JSON.stringify(value.length > 120 ? `${value.slice(0, 120)}…` : value);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
