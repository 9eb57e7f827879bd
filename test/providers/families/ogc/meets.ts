import { elementsOf, rawText, selectOne, textsAt } from '../../../../core/xml/element.ts';

/** Whether a stand-in's record meets an OGC filter. `valueOf` gives the value that a comparison names. */
export function meets(operator, record) {
  const parts = elementsOf(operator);
  if (operator.name === 'and') return parts.every((part) => meets(part, record));
  if (operator.name === 'or') return parts.some((part) => meets(part, record));
  if (operator.name === 'not') return !meets(parts[0], record);
  if (operator.name === 'bbox')
    return record.touches(textsAt(operator, 'Envelope/*').join(' ').split(' ').map(Number));

  const value = record.valueOf(operator);
  if (operator.name === 'propertyisnull') return value === undefined;
  if (value === undefined) return false;
  const literal = rawText(selectOne(operator, 'Literal'));
  if (operator.name === 'propertyisequalto') return String(value) === literal;
  if (operator.name === 'propertyislessthan') return value < literal;
  if (operator.name === 'propertyisgreaterthanorequalto') return value >= literal;
  const pattern = literal
    .replace(/[^\w%]/g, '[$&]')
    .replaceAll('%', '.*')
    .replaceAll('_', '.');
  return new RegExp(`^${pattern}$`, record.heedsCase ? 's' : 'si').test(value);
}
