# A web service built to the Heritage Gateway toolkit. See docs/protocols/heritage-gateway.md.
# The address is a placeholder.
providers:
  - id: county
    protocol: heritage-gateway
    title: County Historic Environment Record
    url: https://her.example/Gateway.asmx
    group: LOCAL_RECORDS
    coverage: { counties: [Devon] }
    # For records that are not MIDAS: XPath from each result.
    fields: { uid: HERNo, title: SiteName, gridRef: NGR }
