# A feature type of a WFS service. See docs/protocols/wfs.md.
# The address is a placeholder.
providers:
  - id: monuments
    protocol: wfs
    url: https://maps.example/geoserver/ows
    typeName: heritage:monuments
