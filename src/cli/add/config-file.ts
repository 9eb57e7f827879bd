import { isUtf8 } from 'node:buffer';
import { chmod, mkdir, readFile, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError, messageOf } from '../../../core/input-error.ts';

/** Empty when there is no such file yet. */
export async function readConfigText(file: string): Promise<string> {
  const bytes = await readFile(file).catch((cause: unknown) => {
    if (cause instanceof Error && 'code' in cause && cause.code === 'ENOENT') return Buffer.alloc(0);
    throw new InputError('BAD_FILE', `${file} cannot be read: ${messageOf(cause)}`, { cause });
  });
  if (isUtf8(bytes)) return bytes.toString();
  throw new InputError(
    'BAD_FILE',
    `${file} is not UTF-8, so adding to it would garble it. Save it as UTF-8.`,
  );
}

/** Replaces the file in one step, keeping its permissions and any link to it. */
export async function writeConfigText(file: string, text: string): Promise<void> {
  const target = await realpath(file).catch(() => file);
  const mode = (await stat(target).catch(() => undefined))?.mode;
  const draft = `${target}.${process.pid}.tmp`;
  try {
    await mkdir(dirname(target), { recursive: true });
    await writeFile(draft, text, { mode, flush: true });
    if (mode !== undefined) await chmod(draft, mode);
    await rename(draft, target);
  } catch (cause) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw new InputError('BAD_FILE', `${file} cannot be written: ${messageOf(cause)}`, { cause });
  }
}
