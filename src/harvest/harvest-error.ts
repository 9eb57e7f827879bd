import { InputError } from '../../core/input-error.ts';
import { ProviderError } from '../../providers/provider-error.ts';

/** A harvest came to its end, and what it brought is not to be used. Anyone may read the message. */
export class HarvestRefused extends Error {
  override readonly name = 'HarvestRefused';
}

const DISK_FULL = /ENOSPC|EDQUOT|EFBIG|SQLITE_FULL|disk is full/;
const NOT_WRITABLE = /EACCES|EPERM|EROFS|ENOTDIR|EEXIST|SQLITE_(CANTOPEN|READONLY|IOERR)|disk I\/O/;

export function isDiskFull(error: unknown): boolean {
  return DISK_FULL.test(systemText(error));
}

/** Why a harvest failed, in words that hold no path, address or credential. */
export function publicReason(error: unknown): string {
  if (error instanceof HarvestRefused || error instanceof ProviderError) return error.message;
  if (isDiskFull(error)) return 'The disk is full.';
  if (error instanceof InputError) return "The provider's file could not be read.";
  if (NOT_WRITABLE.test(systemText(error))) return 'The data folder cannot be written to.';
  return 'The copy could not be made.';
}

function systemText(error: unknown): string {
  if (!(error instanceof Error) || error instanceof ProviderError) return '';
  return 'code' in error ? `${String(error.code)} ${error.message}` : error.message;
}
