# A catalogue of datasets, over CSW. See docs/protocols/csw.md.
# The address is a placeholder.
providers:
  - id: marine
    protocol: csw
    url: https://catalogue.example/geonetwork/srv/eng/csw
