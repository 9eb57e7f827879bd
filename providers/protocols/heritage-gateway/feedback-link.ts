import { webAddress } from '../../../core/record.ts';

/** A `contact_link` as an address that is safe to put in a page. Undefined when it is neither mail nor web. */
export function feedbackTemplate(contact: string): string | undefined {
  const mailbox = /^(?:mailto:\s*)?([^\s:/@]+@[^\s:/@?]+(?:\?.*)?)$/i.exec(contact)?.[1];
  return mailbox === undefined ? webAddress(contact) : `mailto:${mailbox}`;
}

/** Section 4.2: `{uid}` becomes the record's uid, and a mail gets a subject that holds it. */
export function feedbackLink(template: string, uid: string): string {
  // A round trip through UTF-8 mends a lone surrogate, which encodeURIComponent throws on.
  const encoded = encodeURIComponent(Buffer.from(uid).toString());
  const link = template.replace(/\{uid\}/gi, () => encoded);
  if (!link.startsWith('mailto:')) return link;
  const subject = /[?&]subject=[^&]*/i.exec(template)?.[0];
  if (subject === undefined)
    return `${link}${link.includes('?') ? '&' : '?'}subject=Feedback%20on%20record%20${encoded}`;
  return /\{uid\}/i.test(subject) ? link : link.replace(subject, () => `${subject}%20${encoded}`);
}
