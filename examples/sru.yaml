# An SRU server. See docs/protocols/sru.md.
# The address is a placeholder, and each server has its own indexes for periods and co-ordinates.
providers:
  - id: wales
    protocol: sru
    title: Scheduled monuments in Wales
    url: https://catalogue.example/heir
    indexes: { period: dc.coverage, easting: geo.easting, northing: geo.northing }
