# A collection of an OGC API Features service. See docs/protocols/ogc-features.md.
# The address is a placeholder.
providers:
  - id: monuments
    protocol: ogc-features
    url: https://data.example/ogcapi/collections/monuments
    # Without CQL2, a search for words reads the whole collection. This allows for 25,000 features.
    fetchLimit: 25000
    pageSize: 1000
