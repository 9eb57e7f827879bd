import type { XmlElement } from '../../../core/xml/element.ts';
import { xml } from '../../../core/xml/write-xml.ts';
import { writeDeclaration, type Declaration } from '../../../providers/formats/declaration.ts';
import { TOOLKIT_NAMESPACE } from '../../../providers/protocols/heritage-gateway/dialect.ts';
import {
  OPERATION_NAMES,
  OPERATIONS,
} from '../../../providers/protocols/heritage-gateway/messages/operations.ts';
import { describeService } from '../../../providers/transport/soap/describe-service.ts';

export function writeWsdl(address: string, declaration: Declaration): string {
  return describeService({
    name: 'GatewayService',
    namespace: TOOLKIT_NAMESPACE,
    address,
    schema: [
      xml('xs:annotation', {}, xml('xs:appinfo', {}, writeDeclaration(declaration))),
      OPERATION_NAMES.map((name) => [
        wrapper(name, OPERATIONS[name]),
        wrapper(`${name}Response`, { [`${name}Result`]: 'string' }),
      ]),
    ],
    operations: OPERATION_NAMES.map((name) => ({
      name,
      action: `${TOOLKIT_NAMESPACE}/${name}`,
      input: name,
      output: `${name}Response`,
    })),
  });
}

function wrapper(name: string, parts: Readonly<Record<string, string>>): XmlElement {
  const sequence = Object.entries(parts).map(([part, type]) =>
    xml('xs:element', { minOccurs: type === 'string' ? 0 : 1, maxOccurs: 1, name: part, type: `xs:${type}` }),
  );
  return xml('xs:element', { name }, xml('xs:complexType', {}, xml('xs:sequence', {}, sequence)));
}
