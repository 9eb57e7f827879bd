import type { XmlElement } from '../../core/xml/element.ts';
import { writeXmlDocument, xml } from '../../core/xml/write-xml.ts';
import { OPERATION_NAMES, OPERATIONS } from '../../providers/heritage-gateway/operations.ts';

export const SERVICE_NAMESPACE = 'urn:lychgate:heritage-gateway';

/** Each binding's name, and the prefix of its version of SOAP. */
const BINDINGS = [
  ['GatewayServiceSoap', 'soap'],
  ['GatewayServiceSoap12', 'soap12'],
] as const;

/** The service as ASP.NET would describe it: wrapped document/literal, over SOAP 1.1 and 1.2. */
export function writeWsdl(address: string): string {
  const namespaces = {
    'xmlns:wsdl': 'http://schemas.xmlsoap.org/wsdl/',
    'xmlns:soap': 'http://schemas.xmlsoap.org/wsdl/soap/',
    'xmlns:soap12': 'http://schemas.xmlsoap.org/wsdl/soap12/',
    'xmlns:s': 'http://www.w3.org/2001/XMLSchema',
    'xmlns:tns': SERVICE_NAMESPACE,
  };
  const elements = Object.entries(OPERATIONS).map(([name, parameters]) => [
    wrapper(name, parameters),
    wrapper(`${name}Response`, { [`${name}Result`]: 'string' }),
  ]);
  const messages = OPERATION_NAMES.map((name) => [
    message(`${name}SoapIn`, name),
    message(`${name}SoapOut`, `${name}Response`),
  ]);
  const ports = BINDINGS.map(([name, soap]) =>
    xml('wsdl:port', { name, binding: `tns:${name}` }, xml(`${soap}:address`, { location: address })),
  );
  return writeXmlDocument(
    xml(
      'wsdl:definitions',
      { ...namespaces, targetNamespace: SERVICE_NAMESPACE },
      xml(
        'wsdl:types',
        {},
        xml('s:schema', { elementFormDefault: 'qualified', targetNamespace: SERVICE_NAMESPACE }, elements),
      ),
      messages,
      xml('wsdl:portType', { name: 'GatewayServiceSoap' }, OPERATION_NAMES.map(operation)),
      BINDINGS.map(([name, soap]) => binding(name, soap)),
      xml('wsdl:service', { name: 'GatewayService' }, ports),
    ),
  );
}

function wrapper(name: string, parts: Readonly<Record<string, string>>): XmlElement {
  const sequence = Object.entries(parts).map(([part, type]) =>
    xml('s:element', { minOccurs: type === 'string' ? 0 : 1, maxOccurs: 1, name: part, type: `s:${type}` }),
  );
  return xml('s:element', { name }, xml('s:complexType', {}, xml('s:sequence', {}, sequence)));
}

function message(name: string, element: string): XmlElement {
  return xml('wsdl:message', { name }, xml('wsdl:part', { name: 'parameters', element: `tns:${element}` }));
}

function operation(name: string): XmlElement {
  return xml(
    'wsdl:operation',
    { name },
    xml('wsdl:input', { message: `tns:${name}SoapIn` }),
    xml('wsdl:output', { message: `tns:${name}SoapOut` }),
  );
}

function binding(name: string, soap: string): XmlElement {
  const literal = xml(`${soap}:body`, { use: 'literal' });
  return xml(
    'wsdl:binding',
    { name, type: 'tns:GatewayServiceSoap' },
    xml(`${soap}:binding`, { transport: 'http://schemas.xmlsoap.org/soap/http' }),
    OPERATION_NAMES.map((method) =>
      xml(
        'wsdl:operation',
        { name: method },
        xml(`${soap}:operation`, { soapAction: `${SERVICE_NAMESPACE}/${method}`, style: 'document' }),
        xml('wsdl:input', {}, literal),
        xml('wsdl:output', {}, literal),
      ),
    ),
  );
}
