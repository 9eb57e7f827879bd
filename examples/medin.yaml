# A MEDIN Discovery web service. See docs/protocols/medin.md.
# The address is a placeholder.
providers:
  - id: marine
    protocol: medin
    title: Marine datasets
    url: https://discovery.example/services/DiscoveryService
    timeoutMs: 20000
