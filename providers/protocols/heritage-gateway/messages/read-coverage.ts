import { boxAround, type Box } from '../../../../core/geo/box.ts';
import { parseGridRef } from '../../../../core/geo/grid-ref.ts';
import { isPlausible } from '../../../../core/geo/location.ts';
import type { Position } from '../../../../core/geo/position.ts';
import { InputError, quote } from '../../../../core/input-error.ts';
import { tidy } from '../../../../core/text/words.ts';
import { parseYear, spanOf, type YearSpan } from '../../../../core/time/years.ts';
import {
  attribute,
  elementsOf,
  rawText,
  select,
  textAt,
  type XmlElement,
} from '../../../../core/xml/element.ts';
import type { Coverage } from '../../../provider.ts';

// The toolkit's text names these three sections of a resource file but not what is inside them, so they are
// read by the look of their values. A section that cannot be read is an error: a wrong guess would hide records.

const AXES = [
  [/x|easting/, /east|west|left|right/],
  [/y|northing/, /north|south|top|bottom/],
];

/** @throws InputError for a section that is filled in but cannot be read. */
export function readCoverage(root: XmlElement): Coverage {
  const [counties, spatial, temporal] = ['//related_counties', '//spatial', '//temporal'].map(
    (path) => select(root, path)[0],
  );
  return {
    counties: counties && readCounties(counties),
    bounds: spatial && readBounds(spatial),
    years: temporal && readYears(temporal),
  };
}

function readCounties(list: XmlElement): string[] | undefined {
  const items = select(list, '//*').filter((item) => elementsOf(item).length === 0);
  const names = (
    items.length > 0
      ? items.map((item) => textAt(item) ?? attribute(item, 'name') ?? attribute(item, 'value') ?? '')
      : rawText(list).split(/[,;|\n]/)
  )
    .map(tidy)
    .filter(Boolean);
  return names.length > 0 ? names : undefined;
}

function readBounds(spatial: XmlElement): Box | undefined {
  const values = valuesIn(spatial).filter(({ name }) => !/srs|crs|wkid|type|unit/.test(name));
  if (values.every(({ text }) => /^[0\s,]*$/.test(text))) return undefined;
  const corners = referencedCorners(values) ?? numberedCorners(values);
  const isOnGrid = (corner: Position): boolean => isPlausible(corner, 'BRITISH_GRID');
  if (corners?.every(isOnGrid) && !corners.every((corner) => isPlausible(corner, 'WGS84'))) {
    return boxAround(corners, 'BRITISH_GRID');
  }
  throw unreadable(
    spatial,
    'Give two grid references such as 240000030000, or minx, miny, maxx and maxy in metres.',
  );
}

function referencedCorners(values: readonly Value[]): Position[] | undefined {
  const texts = values.length > 1 ? values.map(({ text }) => text) : (values[0]?.text.split(/[\s,;]+/) ?? []);
  const corners: Position[] = [];
  for (const text of texts) {
    const origin = { grid: 'BRITISH_GRID', easting: 0, northing: 0, size: 1 };
    const square = /^0{12}$/.test(text) ? origin : parseGridRef(text);
    const figures = /^(\d{6})(\d{6,7})$/.exec(text);
    if (square?.grid === 'BRITISH_GRID') {
      const { easting, northing, size } = square;
      corners.push([easting, northing], size > 1 ? [easting + size, northing + size] : [easting, northing]);
    } else if (figures) corners.push([Number(figures[1]), Number(figures[2])]);
    else return undefined;
  }
  return texts.length > 1 ? corners : undefined;
}

function numberedCorners(values: readonly Value[]): Position[] | undefined {
  const along = (axis: RegExp): number[] =>
    values.filter(({ name }) => axis.test(name.replace('max', ''))).map(({ text }) => Number(text));
  // A corner's name, such as top_right_y, names both axes, so a stated axis is looked for first.
  const [xs = [], ys = []] = AXES.map((names) => names.map(along).find(({ length }) => length === 2));
  const numbers =
    xs.length === 2 && ys.length === 2
      ? [xs[0], ys[0], xs[1], ys[1]]
      : values.flatMap(({ text }) => text.split(/[\s,;]+/).map(Number));
  const [x1 = NaN, y1 = NaN, x2 = NaN, y2 = NaN, ...rest] = numbers;
  if (rest.length > 0) return undefined;
  return [
    [x1, y1],
    [x2, y2],
  ];
}

function readYears(temporal: XmlElement): YearSpan | undefined {
  const [from, to] = [/from|start|begin|min|earliest/, /to$|^to|end|max|latest/].map((end) => {
    const values = valuesIn(temporal).filter(({ path }) => path.some((name) => end.test(name)));
    const texts = values.map(({ text }) => text);
    const written = texts.find((text) => !/^(ad|bc)$/i.test(text));
    if (written === undefined || /^(0+|present|now)$/i.test(written)) return undefined;
    const year = parseYear(
      /^(-?\d{4})-\d\d|^\d\d?\/\d\d?\/(\d{4})/.exec(written)?.slice(1).join('') ?? written,
    );
    if (year === undefined) throw unreadable(temporal, 'Give years such as 800 BC or 1540.');
    return texts.some((text) => /^bc$/i.test(text)) ? -Math.abs(year) : year;
  });
  if ((from ?? to) === undefined && valuesIn(temporal).some(({ text }) => /[1-9]/.test(text))) {
    throw unreadable(temporal, 'Put its years in date_from and date_to.');
  }
  return spanOf(from, to);
}

interface Value {
  readonly name: string;
  /** The names from below the section down to this one. */
  readonly path: readonly string[];
  readonly text: string;
}

/** Every filled attribute and innermost element, in the file's order. */
function valuesIn(element: XmlElement, path: readonly string[] = []): Value[] {
  const children = elementsOf(element);
  const attributes = Object.entries(element.attributes)
    .filter(([name]) => !/^xmlns|:/.test(name))
    .map(([name, text]) => ({
      name: name.toLowerCase(),
      path: [...path, name.toLowerCase()],
      text: tidy(text),
    }));
  const inner =
    children.length > 0
      ? children.flatMap((child) => valuesIn(child, [...path, child.name]))
      : [{ name: element.name, path, text: textAt(element) ?? '' }];
  return [...attributes, ...inner].filter(({ text }) => text !== '');
}

function unreadable(section: XmlElement, fix: string): InputError {
  const written = valuesIn(section).map(({ text }) => text);
  return new InputError(
    'BAD_FILE',
    `<${section.tag}> holds ${quote(written.join(' '))}, which cannot be read. ${fix}`,
  );
}
