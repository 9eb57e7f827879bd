const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const GROUPED = /^(-?[1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;
const SEXAGESIMAL =
  /^([NSEW])? ?(-?\d{1,3}(?:[.,]\d+)?)(?:[°º: ]+(\d\d?(?:[.,]\d+)?)(?:['′’: ]+(\d\d?(?:[.,]\d+)?))?)?[°º'′’"″” ]*([NSEW])?$/i;

/** A number with a decimal point or a decimal comma. */
export function parseDecimal(text: string): number | undefined {
  if (DECIMAL.test(text)) return Number(text);
  const plain = text.replace(',', '.').replace('−', '-');
  return DECIMAL.test(plain) ? Number(plain) : undefined;
}

/** A grid co-ordinate. No site lies within 1 km of an axis, so "412,245" and "412.245" have thousands marks. */
export function parseMetres(text: string): number | undefined {
  const grouped = GROUPED.exec(text);
  if (!grouped) return parseDecimal(text);
  return Number(`${grouped[1]?.replace(/[.,' ]/g, '') ?? ''}.${grouped[3] ?? 0}`);
}

/** Reads "-1.826", "1,826 W" or 51°10'44"N. */
export function parseDegrees(text: string): number | undefined {
  const decimal = parseDecimal(text);
  if (decimal !== undefined) return decimal;
  const match = SEXAGESIMAL.exec(text);
  if (!match) return undefined;
  const [degrees = 0, minutes = 0, seconds = 0] = [2, 3, 4].map((part) => parseDecimal(match[part] ?? '0'));
  if (minutes >= 60 || seconds >= 60) return undefined;
  const negative = text.includes('-') || /[SW]/i.test(match[1] ?? match[5] ?? '');
  return (Math.abs(degrees) + minutes / 60 + seconds / 3600) * (negative ? -1 : 1);
}

/** Reads "100", "100 m" or "1km" as metres. */
export function parseDistance(text: string): number | undefined {
  const [, figures = '', unit = ''] = /^([\d.,]+) ?(k?m)?(?:et(?:re|er)s?)?$/i.exec(text) ?? [];
  const amount = unit.length === 2 ? parseDecimal(figures) : parseMetres(figures);
  return amount ? amount * (unit.length === 2 ? 1000 : 1) : undefined;
}
