# A Z39.50 target. See docs/protocols/z3950.md.
# The address is a placeholder, and each target has its own numbers for periods and co-ordinates.
providers:
  - id: wales
    protocol: z3950
    title: Scheduled monuments in Wales
    url: z3950://catalogue.example:210/heir
    syntax: xml
    attributes: { period: 1=5006, easting: 1=5001 4=109, northing: 1=5002 4=109 }
