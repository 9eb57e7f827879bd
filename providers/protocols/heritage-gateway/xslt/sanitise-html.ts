import sanitize, { type Attributes } from 'sanitize-html';

/**
 * A provider's HTML, made fit to put inside another site's page. Structure, classes, links and images stay.
 * Scripts, handlers, styles, forms, frames and ids go, as does any link that would lead into the host site.
 */
export function sanitiseHtml(html: string, baseUrl: string | undefined): string {
  const withAbsolute = (name: string, { [name]: written = '', ...others }: Attributes): Attributes => {
    // Stylesheets spread addresses over lines, and XSLT's HTML output escapes that white space.
    const address = written.replace(/%(0A|0D|09)(%20|%09|\s)*/gi, '').trim();
    return address && URL.canParse(address, baseUrl)
      ? { [name]: new URL(address, baseUrl).href, ...others }
      : others;
  };
  return sanitize(html, {
    allowedTags: [
      ...sanitize.defaults.allowedTags.filter((tag) => tag !== 'main'),
      'img',
      'del',
      'ins',
      'details',
      'summary',
    ],
    allowedAttributes: {
      '*': ['class', 'title', 'lang', 'dir'],
      a: ['href', 'target', 'rel'],
      img: ['src', 'alt', 'width', 'height'],
      td: ['colspan', 'rowspan'],
      th: ['colspan', 'rowspan', 'scope'],
    },
    allowedSchemes: ['http', 'https', 'mailto'],
    allowedSchemesByTag: { img: ['http', 'https'] },
    nonTextTags: ['script', 'style', 'textarea', 'option', 'xmp', 'noscript', 'title'],
    transformTags: {
      a: (tagName, attributes) => ({
        tagName,
        attribs: { ...withAbsolute('href', attributes), target: '_blank', rel: 'noopener noreferrer' },
      }),
      img: (tagName, attributes) => ({ tagName, attribs: withAbsolute('src', attributes) }),
    },
    // A stylesheet whose output method is XML writes an empty element as <div/>.
    parser: { recognizeSelfClosing: true },
  }).trim();
}
