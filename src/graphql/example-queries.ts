/** What the explorer opens on. */
export const EXAMPLE_QUERIES = `# Press ▶ and choose an example.
# The book on the left documents every field.

query Search {
  search(query: { text: "roman fort" }) {
    id
    total
    results {
      provider { title protocol }
      status
      message
      total
      records(first: 3) {
        nodes { uid title location { gridRef } }
      }
    }
    map { wmsUrl }
  }
}

query NearStonehenge {
  search(query: {
    where: {
      near: {
        point: { gridRef: "SU 122 422" }
        metres: 5000
      }
    }
  }) {
    total
    results {
      provider { id }
      plan { criterion handling }
      records(first: 5) {
        nodes { title distance detail { description } }
      }
    }
  }
}

query MedievalCastlesWithoutMottes {
  search(until: FETCHED, query: {
    text: "castle"
    when: { period: "Medieval" }
    not: { text: "motte" }
  }) {
    total
    exact
    map {
      points
      bounds { minX minY maxX maxY }
      tileUrl(grid: WEB_MERCATOR)
    }
  }
}

# Put a search's id here.
query Session($id: ID! = "") {
  session(id: $id, until: FETCHED) {
    stage total expiresAt
  }
}

# The same, as each provider answers.
subscription Progress($id: ID! = "") {
  searchProgress(id: $id, until: FETCHED) {
    stage
    results { provider { id } status total fetched }
  }
}

# Put a provider's id and a record's uid here.
query Record($provider: ID! = "", $uid: ID! = "") {
  record(provider: $provider, uid: $uid) {
    title types periods
    detail { description fields { name value } }
  }
}

query Providers {
  providers { id title protocol criteria }
}

query Periods {
  periods { name years { from to } }
}

query Locate {
  locate(point: { gridRef: "SU 122 422" }) {
    easting northing latitude longitude precision
  }
}
`;
