# A layer of an ArcGIS FeatureServer or MapServer. See docs/protocols/arcgis.md.
# The addresses are placeholders.
providers:
  - id: listed-buildings
    protocol: arcgis
    url: https://maps.example/arcgis/rest/services/Heritage/FeatureServer/0
    group: STATUTORY

  - id: county
    protocol: arcgis
    url: https://maps.county.example/server/rest/services/HER/MapServer/2
    token: ${COUNTY_TOKEN:-}
    fields: # only where the guess is wrong
      uid: HER_NO
      title: MON_NM
      types: [TYPE_1, TYPE_2]
