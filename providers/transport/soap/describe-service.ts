import type { XmlElement } from '../../../core/xml/element.ts';
import { optionalXml, writeXmlDocument, xml, type XmlContent } from '../../../core/xml/write-xml.ts';

export interface ServiceOutline {
  readonly name: string;
  readonly title?: string;
  readonly namespace: string;
  readonly address: string;
  /** The elements and types of its schema, in which `xs` is XML Schema and `tns` the service's namespace. */
  readonly schema: XmlContent;
  readonly operations: readonly OperationOutline[];
}

interface OperationOutline {
  readonly name: string;
  readonly action: string;
  /** The names of its two elements in the schema. */
  readonly input: string;
  readonly output: string;
}

const PREFIXES = {
  'xmlns:wsdl': 'http://schemas.xmlsoap.org/wsdl/',
  'xmlns:soap': 'http://schemas.xmlsoap.org/wsdl/soap/',
  'xmlns:soap12': 'http://schemas.xmlsoap.org/wsdl/soap12/',
  'xmlns:xs': 'http://www.w3.org/2001/XMLSchema',
};

/** A WSDL as ASP.NET would write it: document/literal, over SOAP 1.1 and 1.2. */
export function describeService(service: ServiceOutline): string {
  const { name, title, namespace, address, schema, operations } = service;
  const bindings = [
    { port: `${name}Soap`, soap: 'soap' },
    { port: `${name}Soap12`, soap: 'soap12' },
  ];
  return writeXmlDocument(
    xml(
      'wsdl:definitions',
      { ...PREFIXES, 'xmlns:tns': namespace, targetNamespace: namespace },
      optionalXml('wsdl:documentation', title),
      xml(
        'wsdl:types',
        {},
        xml('xs:schema', { targetNamespace: namespace, elementFormDefault: 'qualified' }, schema),
      ),
      operations.map(({ input, output }) => [message(input), message(output)]),
      xml('wsdl:portType', { name }, operations.map(abstractOperation)),
      bindings.map(({ port, soap }) =>
        xml(
          'wsdl:binding',
          { name: port, type: `tns:${name}` },
          xml(`${soap}:binding`, { transport: 'http://schemas.xmlsoap.org/soap/http', style: 'document' }),
          operations.map((operation) => boundOperation(operation, soap)),
        ),
      ),
      xml(
        'wsdl:service',
        { name },
        bindings.map(({ port, soap }) =>
          xml(
            'wsdl:port',
            { name: port, binding: `tns:${port}` },
            xml(`${soap}:address`, { location: address }),
          ),
        ),
      ),
    ),
  );
}

function message(element: string): XmlElement {
  return xml(
    'wsdl:message',
    { name: element },
    xml('wsdl:part', { name: 'parameters', element: `tns:${element}` }),
  );
}

function abstractOperation({ name, input, output }: OperationOutline): XmlElement {
  return xml(
    'wsdl:operation',
    { name },
    xml('wsdl:input', { message: `tns:${input}` }),
    xml('wsdl:output', { message: `tns:${output}` }),
  );
}

function boundOperation({ name, action }: OperationOutline, soap: string): XmlElement {
  const literal = xml(`${soap}:body`, { use: 'literal' });
  return xml(
    'wsdl:operation',
    { name },
    xml(`${soap}:operation`, { soapAction: action, style: 'document' }),
    xml('wsdl:input', {}, literal),
    xml('wsdl:output', {}, literal),
  );
}
