# A Historic Environment Exchange Protocol service. See docs/protocols/heep.md.
# The address is a placeholder.
providers:
  - id: sites
    protocol: heep
    url: https://her.example/heep
    username: ${HEEP_USERNAME:-}
    password: ${HEEP_PASSWORD:-}
