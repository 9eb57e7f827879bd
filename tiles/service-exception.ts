/** The codes of WMS 1.3.0, table E.1, and two from OWS Common that clients know. */
export type ExceptionCode =
  | 'InvalidCRS'
  | 'InvalidFormat'
  | 'InvalidParameterValue'
  | 'InvalidPoint'
  | 'LayerNotDefined'
  | 'LayerNotQueryable'
  | 'MissingParameterValue'
  | 'OperationNotSupported'
  | 'StyleNotDefined'
  | keyof typeof OWN_CODES;

/** Lychgate's own codes, with their HTTP statuses. */
const OWN_CODES = {
  LimitExceeded: 400,
  RecordNotFound: 400,
  TileNotFound: 404,
  // Not 404, which tile clients take to mean an empty tile.
  SessionExpired: 410,
  TooManyRequests: 429,
  InternalError: 500,
  Unavailable: 503,
} as const;

const STATUSES: Partial<Record<ExceptionCode, number>> = OWN_CODES;

/** Why a map request cannot be answered. The message is safe to show. */
export class ServiceException extends Error {
  override readonly name = 'ServiceException';
  readonly code: ExceptionCode;
  readonly status: number;
  /** In seconds. */
  readonly retryAfter?: number;

  constructor(code: ExceptionCode, message: string, options?: ErrorOptions & { retryAfter?: number }) {
    super(message, options);
    this.code = code;
    this.status = STATUSES[code] ?? 400;
    this.retryAfter = options?.retryAfter;
  }
}

/** Waits for something from the map's source. If that fails, the map must not be drawn without it. */
export async function fromSource<T>(read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (cause) {
    if (cause instanceof ServiceException) throw cause;
    throw new ServiceException('Unavailable', 'The results cannot be read just now. Try again shortly.', {
      cause,
      retryAfter: 2,
    });
  }
}
