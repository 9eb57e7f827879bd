# A data centre's repository, harvested each day over OAI-PMH. See docs/protocols/oai-pmh.md.
# The address is a placeholder.
providers:
  - id: centre
    protocol: oai-pmh
    url: https://centre.example/oai
    harvest: { every: 1d }
