# A provider with a protocol of its own. See docs/adapters.md.
adapters: [./museum.js]
providers:
  - id: museum
    protocol: museum
    url: ${MUSEUM_URL:-https://museum.example/api}
