// The address of a search's figure.
import { InputError } from '../../core/input-error.ts';
import { readExportOptions, withOptions, type ExportOptions } from '../export/formats.ts';

export const FIGURE_FILE = 'lychgate.png';
const MOST_TITLE_CHARACTERS = 200;

export interface FigureOptions extends Omit<ExportOptions, 'outlines'> {
  readonly title: string | undefined;
}

export function figureUrl(baseUrl: string, address: string, options: FigureOptions): string {
  checkedTitle(options.title);
  return withOptions(`${baseUrl}/figure/${address}/${FIGURE_FILE}`, { ...options });
}

/** Reads back what `figureUrl` wrote. `path` is what follows `/figure/`. */
export function readFigureUrl(
  path: string,
  query: Readonly<Record<string, unknown>>,
): { id: string; options: FigureOptions } {
  const [id, name, ...rest] = path.split('/');
  if (!id || name !== FIGURE_FILE || rest.length > 0) {
    const message = 'This is not the address of a figure. Take one from a search’s `map { figureUrl }`.';
    throw new InputError('BAD_ARGUMENT', message);
  }
  return { id, options: { ...readExportOptions(query), title: checkedTitle(query.title) } };
}

function checkedTitle(title: unknown): string | undefined {
  if (title === undefined) return undefined;
  if (typeof title === 'string' && title.length <= MOST_TITLE_CHARACTERS) return title.trim() || undefined;
  throw new InputError(
    'BAD_ARGUMENT',
    `A figure has one title, of up to ${MOST_TITLE_CHARACTERS} characters.`,
  );
}
