<?xml version="1.0" encoding="utf-8"?>
<!-- The three views of section 6.1 of the toolkit, for results that hold MIDAS. results.css styles the classes. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:m="http://www.heritage-standards.org/midas/schema/1.0"
    xmlns:lg="urn:lychgate:midas-extension:1"
    exclude-result-prefixes="m lg">
  <xsl:output method="html" encoding="utf-8" indent="no"/>
  <xsl:variable name="type" select="/SearchResults/Meta/Stylesheet"/>

  <xsl:template match="/SearchResults">
    <xsl:variable name="records" select="Results/Result/*/*"/>
    <div class="lychgate_results">
      <xsl:choose>
        <xsl:when test="Error">
          <p class="lychgate_error"><xsl:value-of select="Error"/></p>
        </xsl:when>
        <xsl:when test="$type = 'SingleResult'">
          <xsl:apply-templates select="$records" mode="full"/>
        </xsl:when>
        <xsl:when test="$records">
          <p class="lychgate_count">
            <xsl:value-of select="concat(format-number(Meta/FirstRec, '#,##0'), ' to ',
                format-number(Meta/LastRec, '#,##0'), ' of ', format-number(Meta/TotalRecords, '#,##0'))"/>
          </p>
          <ul class="lychgate_list"><xsl:apply-templates select="$records" mode="brief"/></ul>
        </xsl:when>
      </xsl:choose>
    </div>
  </xsl:template>

  <xsl:template match="*" mode="brief">
    <xsl:variable name="facts" select=".//m:monumenttype | .//m:objecttype | .//m:display | .//m:location"/>
    <xsl:variable name="text" select="(m:description | m:character/m:descriptions/m:description)/*[last()]"/>
    <li>
      <p class="lychgate_title"><xsl:call-template name="title"/></p>
      <xsl:if test="$facts">
        <p class="lychgate_facts"><xsl:apply-templates select="$facts" mode="list"/></p>
      </xsl:if>
      <xsl:if test="$type = 'Application' and $text">
        <p>
          <xsl:value-of select="substring($text, 1, 300)"/>
          <xsl:if test="string-length($text) > 300">…</xsl:if>
        </p>
      </xsl:if>
    </li>
  </xsl:template>

  <xsl:template match="*" mode="full">
    <xsl:variable name="description" select="m:description | m:character/m:descriptions/m:description"/>
    <h3 class="lychgate_title"><xsl:call-template name="title"/></h3>
    <xsl:for-each select="lg:image"><img class="lychgate_image" src="{.}" alt="{@alt}"/></xsl:for-each>
    <xsl:for-each select="$description/m:summary"><p><xsl:value-of select="."/></p></xsl:for-each>
    <xsl:for-each select="$description/m:full"><p><xsl:value-of select="."/></p></xsl:for-each>
    <table class="lychgate_record">
      <xsl:for-each select="m:appellation/m:identifier">
        <tr><th scope="row"><xsl:value-of select="@type"/></th><td><xsl:value-of select="."/></td></tr>
      </xsl:for-each>
      <xsl:call-template name="row">
        <xsl:with-param name="label">Type</xsl:with-param>
        <xsl:with-param name="values" select=".//m:monumenttype | .//m:objecttype"/>
      </xsl:call-template>
      <xsl:call-template name="row">
        <xsl:with-param name="label">Period</xsl:with-param>
        <xsl:with-param name="values" select=".//m:display"/>
      </xsl:call-template>
      <xsl:for-each select=".//m:span[m:start | m:end]">
        <tr>
          <th scope="row">Years</th>
          <td>
            <xsl:apply-templates select="m:start" mode="year"/>
            <xsl:if test="not(m:start = m:end)"> – <xsl:apply-templates select="m:end" mode="year"/></xsl:if>
          </td>
        </tr>
      </xsl:for-each>
      <xsl:for-each select=".//m:location">
        <tr><th scope="row"><xsl:value-of select="@type"/></th><td><xsl:value-of select="."/></td></tr>
      </xsl:for-each>
      <xsl:call-template name="row">
        <xsl:with-param name="label">Grid reference</xsl:with-param>
        <xsl:with-param name="values" select=".//m:gridref"/>
      </xsl:call-template>
      <xsl:call-template name="row">
        <xsl:with-param name="label">Designation</xsl:with-param>
        <xsl:with-param name="values" select=".//m:designation/*"/>
      </xsl:call-template>
      <xsl:call-template name="row">
        <xsl:with-param name="label">People</xsl:with-param>
        <xsl:with-param name="values" select=".//m:actor"/>
      </xsl:call-template>
      <xsl:for-each select="lg:field">
        <tr><th scope="row"><xsl:value-of select="@name"/></th><td><xsl:value-of select="."/></td></tr>
      </xsl:for-each>
      <xsl:call-template name="row">
        <xsl:with-param name="label">Sources</xsl:with-param>
        <xsl:with-param name="values" select=".//m:reference"/>
      </xsl:call-template>
      <xsl:call-template name="row">
        <xsl:with-param name="label">Rights</xsl:with-param>
        <xsl:with-param name="values" select="m:rights"/>
      </xsl:call-template>
    </table>
  </xsl:template>

  <!-- The name, or else the uid, which follows it. -->
  <xsl:template name="title">
    <xsl:choose>
      <xsl:when test="lg:url"><a href="{lg:url}"><xsl:value-of select="m:appellation/*[1]"/></a></xsl:when>
      <xsl:otherwise><xsl:value-of select="m:appellation/*[1]"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="row">
    <xsl:param name="label"/>
    <xsl:param name="values"/>
    <xsl:if test="$values">
      <tr>
        <th scope="row"><xsl:value-of select="$label"/></th>
        <td><xsl:apply-templates select="$values" mode="list"/></td>
      </tr>
    </xsl:if>
  </xsl:template>

  <xsl:template match="*" mode="list">
    <xsl:if test="position() > 1"> · </xsl:if>
    <xsl:if test="self::m:grade">Grade </xsl:if>
    <xsl:value-of select="."/>
  </xsl:template>

  <xsl:template match="*[. &lt; 0]" mode="year"><xsl:value-of select="substring(., 2)"/> BC</xsl:template>
  <xsl:template match="*" mode="year">AD <xsl:value-of select="."/></xsl:template>
</xsl:stylesheet>
