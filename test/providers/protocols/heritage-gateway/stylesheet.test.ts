import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { describeWith } from '../../../support/needs.ts';
import { open, results, site, soon, startMock } from './mock-provider.ts';

const folder = mkdtempSync(join(tmpdir(), 'lychgate-xslt-'));
afterAll(() => rmSync(folder, { recursive: true }));

const sheet = (body, top = '<xsl:output method="html" indent="no"/>') =>
  `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:ms="urn:schemas-microsoft-com:xslt"
     xmlns:exsl="http://exslt.org/common" extension-element-prefixes="exsl" exclude-result-prefixes="ms">
     ${top}<xsl:template match="/">${body}</xsl:template></xsl:stylesheet>`;
const PAGE = results([site(2, 'Môn &amp; &lt;b>'), site(10, 'Caer')], { total: 4542 });
const FAILED = "The provider's stylesheet could not be run.";

async function rendered(stylesheet, settings) {
  const mock = await startMock(({ method }) => (method === 'GetXsltTemplate' ? stylesheet : PAGE));
  return (await open({ ...mock.entry, stylesheetTimeoutMs: 25_000, ...settings })).render('TOP_LEVEL');
}

const recursion = (depth) =>
  sheet(
    `<xsl:call-template name="down"><xsl:with-param name="n" select="${depth}"/></xsl:call-template>`,
    `<xsl:output method="html"/><xsl:template name="down"><xsl:param name="n"/><xsl:if test="$n = 0">bottom</xsl:if><xsl:if test="$n != 0">
     <xsl:call-template name="down"><xsl:with-param name="n" select="$n - 1"/></xsl:call-template></xsl:if></xsl:template>`,
  );

describe("a provider's stylesheet", () => {
  it('shows all three views, and is fetched again only when its version changes', async () => {
    let version = 1;
    const mock = await startMock(({ method }) => {
      if (method === 'GetXsltTemplate')
        return sheet(`<p>v${version} <xsl:value-of select="//Stylesheet"/></p>`);
      const view = {
        GetTopRecords: 'TopLevel',
        GetSummaryResults: 'Application',
        GetFullSingle: 'SingleResult',
      }[method];
      return results([site(1)], { meta: `<Stylesheet>${view}</Stylesheet><Version>${version}</Version>` });
    });
    const { render, detail, provider } = await open(mock.entry);
    const views = await Promise.all([
      render('TOP_LEVEL'),
      render('APPLICATION'),
      render('TOP_LEVEL', undefined, { offset: 5 }),
    ]);
    version = 2;
    views.push(await provider.renderRecord(await detail('1'), soon()));
    expect(views).toEqual([
      '<p>v1 TopLevel</p>',
      '<p>v1 Application</p>',
      '<p>v1 TopLevel</p>',
      '<p>v2 SingleResult</p>',
    ]);
    expect(mock.calls.filter(({ method }) => method === 'GetXsltTemplate')).toHaveLength(2);
  });

  it.each([
    ['says that it is UTF-16', `\ufeff<?xml version="1.0" encoding="utf-16"?>${sheet('ŵ')}`, 'ŵ'],
    [
      'writes Latin-1',
      sheet('<p>Môn ŵ</p>', '<xsl:output method="html" encoding="iso-8859-1"/>'),
      '<p>Môn ŵ</p>',
    ],
    [
      'writes XML in UTF-16',
      sheet('<div/><p>ŵ</p>', '<xsl:output method="xml" encoding="utf-16"/>'),
      '<div></div><p>ŵ</p>',
    ],
    ['declares an entity', `<!DOCTYPE s [<!ENTITY pound "&#163;">]>${sheet('&pound;5')}`, '£5'],
    [
      'uses node-set from .NET',
      sheet(
        '<xsl:variable name="v"><a/><a/></xsl:variable><xsl:value-of select="count(ms:node-set($v)/a)"/>',
      ),
      '2',
    ],
    ['recurses 1,400 deep', recursion(1400), 'bottom'],
    ['is empty', '', undefined],
  ])('works when it %s', async (_, stylesheet, html) => {
    expect(await rendered(stylesheet)).toBe(html);
  });

  const doubling = sheet(
    '<xsl:call-template name="grow"><xsl:with-param name="s" select="\'0123456789\'"/></xsl:call-template>',
    '<xsl:template name="grow"><xsl:param name="s"/><xsl:call-template name="grow"><xsl:with-param name="s" select="concat($s, $s)"/></xsl:call-template></xsl:template>',
  );
  it.each([
    ['is malformed', '<xsl:stylesheet'],
    ['has a script', sheet('a', '<ms:script language="C#" implements-prefix="ms"/>')],
    ['recurses for ever', recursion(-1)],
    ['eats memory', doubling],
  ])('fails alone when it %s', async (_, stylesheet) => {
    await expect(rendered(stylesheet)).rejects.toMatchObject({ name: 'ProviderError', message: FAILED });
    expect(await rendered(sheet('well'))).toBe('well');
  });

  it('is stopped when it runs too long, while another provider is served', async () => {
    const endless = rendered(
      sheet(`${'<xsl:for-each select="//*">'.repeat(14)}<xsl:if test="0"/>${'</xsl:for-each>'.repeat(14)}`),
      {
        stylesheetTimeoutMs: 500,
      },
    ).catch((error) => error.message);
    expect(await rendered(sheet('well'))).toBe('well');
    expect(await endless).toBe("The provider's stylesheet took longer than 500 ms.");
  });

  it('reaches no file and no address', async () => {
    const secret = join(folder, 'secret.xml');
    writeFileSync(secret, '<secret>hidden</secret>');
    const server = await startMock(
      () => '',
      (_, response) => response.end('<secret>hidden</secret>'),
    );
    const attempts = [
      sheet(`<xsl:value-of select="document('${secret}')"/>`),
      sheet(`<xsl:value-of select="document('${server.url}')"/>`),
      sheet('a', `<xsl:import href="${server.url}"/>`),
      `<!DOCTYPE s [<!ENTITY e SYSTEM "file://${secret}">]>${sheet('&e;')}`,
      sheet(`<exsl:document href="${join(folder, 'written.txt')}">a</exsl:document>`),
    ];
    for (const attempt of attempts)
      expect(await rendered(attempt).catch(({ message }) => message)).toBeOneOf(['', FAILED]);
    expect([server.requests, readdirSync(folder)]).toEqual([[], ['secret.xml']]);
  });

  it('keeps classes, links and images, and nothing that could touch the host page', async () => {
    const page = `<html><head><title>T</title><style>body { display: none }</style><link rel="stylesheet" href="https://her.example/a.css"/></head>
      <body onload="a()"><div class="her" id="search" style="position:fixed" onclick="a()">
        <script>a()</script><iframe src="https://her.example/"/><form action="https://her.example/"><input name="q"/></form>
        <a href="https://her.example/r?a=1&amp;b=2" target="_top">web</a><a href="mailto:her@her.example">mail</a>
        <a href="JaVaScRiPt:a()">script</a><a href="Results_Single.aspx">local</a>
        <img src="https://her.example/a.png" alt="A" onerror="a()"/><img src="data:image/svg+xml,a"/>
        <xsl:value-of select="'&lt;svg onload=a()>&lt;/svg>'" disable-output-escaping="yes"/>
      </div></body></html>`;
    const link = 'target="_blank" rel="noopener noreferrer"';
    expect(await rendered(sheet(page))).toBe(
      `<div class="her"><a href="https://her.example/r?a=1&amp;b=2" ${link}>web</a><a href="mailto:her@her.example" ${link}>mail</a>` +
        `<a ${link}>script</a><a ${link}>local</a><img src="https://her.example/a.png" alt="A" /><img /></div>`,
    );
  });
});

describeWith(['xsltproc'], 'the XSLT engine', () => {
  it('sorts, formats and escapes as xsltproc does', async () => {
    const stylesheet = sheet(
      `<div><p><xsl:value-of select="format-number(//TotalRecords, '#,##0')"/></p>
      <xsl:for-each select="//Result"><xsl:sort select="UID" data-type="number" order="descending"/>
      <p><xsl:number format="i. "/><xsl:value-of select="Name"/></p></xsl:for-each></div>`,
      '<xsl:output method="html" indent="no" encoding="utf-8"/>',
    );
    const path = join(folder, 'peer.xsl');
    writeFileSync(path, stylesheet);
    const expected = execFileSync('xsltproc', [path, '-'], {
      input: PAGE.replace('utf-16', 'utf-8'),
      encoding: 'utf8',
    });
    expect(await rendered(stylesheet)).toBe(expected.trim());
  });
});
