// Reads a feature type's properties from the XML Schema that DescribeFeatureType gives.
import { attribute, localName, select, selectOne, type XmlElement } from '../../../../core/xml/element.ts';
import { isSmallXml } from '../../../../core/xml/limits.ts';
import type { Column } from '../../../families/features/feature-service.ts';

export interface Schema {
  readonly columns: readonly Column[];
  /** The properties that hold geometry. The first is the one that is read and searched. */
  readonly geometries: readonly string[];
}

export const NO_SCHEMA: Schema = { columns: [], geometries: [] };

const GEOMETRY = /^(multi)?(geometry|point|curve|line(string)?|surface|polygon)(property|association)type$/;
const TYPES: readonly (readonly [Column['type'], RegExp])[] = [
  ['text', /^(string|normalizedstring|token|anyuri)$/],
  ['number', /(int|integer|long|short|byte|decimal|double|float)$/],
  ['date', /^date$/],
  ['timestamp', /^(datetime|timeinstanttype)$/],
];

export function readSchema(root: XmlElement, typeName: string): Schema {
  const isCalled = (name: string) => (element: XmlElement) =>
    localName(attribute(element, 'name') ?? '') === localName(name);
  const declared = select(root, 'element').find(isCalled(typeName));
  const definition =
    selectOne(declared, 'complexType') ??
    select(root, 'complexType').find(isCalled(attribute(declared, 'type') ?? `${typeName}Type`));
  if (!definition || !isSmallXml(definition)) return NO_SCHEMA;

  const properties = select(definition, 'complexContent/extension/sequence/element').flatMap((element) => {
    const name = attribute(element, 'name');
    const type =
      attribute(element, 'type') ?? attribute(selectOne(element, 'simpleType/restriction'), 'base');
    return name === undefined ? [] : { name, type: localName(type ?? '') };
  });
  return {
    columns: properties
      .filter(({ type }) => !GEOMETRY.test(type))
      .map(({ name, type }) => ({
        name,
        identifier: name,
        type: TYPES.find(([, pattern]) => pattern.test(type))?.[0],
      })),
    geometries: properties.filter(({ type }) => GEOMETRY.test(type)).map(({ name }) => name),
  };
}
