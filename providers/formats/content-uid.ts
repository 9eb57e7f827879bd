import { hexDigest } from '../../core/digest.ts';
import type { XmlElement } from '../../core/xml/element.ts';
import { writeXml } from '../../core/xml/write-xml.ts';

/** For a record that names no uid: the same on every page, so that a repeated page is still noticed. */
export function contentUid(record: XmlElement): string {
  return hexDigest(writeXml(record), 16);
}
