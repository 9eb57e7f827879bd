import type { XmlElement } from '../../../core/xml/element.ts';
import { xml } from '../../../core/xml/write-xml.ts';
import {
  OPERATION_NAMES,
  OPERATIONS,
} from '../../../providers/protocols/heritage-gateway/messages/operations.ts';
import { describeService } from '../../../providers/transport/soap/describe-service.ts';

export const SERVICE_NAMESPACE = 'urn:lychgate:heritage-gateway';

export function writeWsdl(address: string): string {
  return describeService({
    name: 'GatewayService',
    namespace: SERVICE_NAMESPACE,
    address,
    schema: OPERATION_NAMES.map((name) => [
      wrapper(name, OPERATIONS[name]),
      wrapper(`${name}Response`, { [`${name}Result`]: 'string' }),
    ]),
    operations: OPERATION_NAMES.map((name) => ({
      name,
      action: `${SERVICE_NAMESPACE}/${name}`,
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
