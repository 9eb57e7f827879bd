// Searches with Apollo Client, and pages through the merged list.
// Run `npm start`, then: node examples/apollo-client.js "stone circle" [http://127.0.0.1:4000]
import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client';

const [text = 'roman fort', gateway = 'http://127.0.0.1:4000'] = process.argv.slice(2);
const client = new ApolloClient({
  link: new HttpLink({ uri: `${gateway}/graphql` }),
  cache: new InMemoryCache(),
});

const SEARCH = gql`
  query Search($text: String!) {
    search(query: { text: $text }, until: FETCHED) {
      id
      results {
        provider {
          id
          title
        }
        status
        total
        message
      }
    }
  }
`;

const PAGE = gql`
  query Page($id: ID!, $after: String) {
    session(id: $id) {
      id
      records(first: 20, after: $after, orderBy: TITLE) {
        nodes {
          id
          title
          location {
            gridRef
          }
        }
        pageInfo {
          hasNextPage
          endCursor
        }
      }
    }
  }
`;

const { search } = (await client.query({ query: SEARCH, variables: { text } })).data;

// A provider that fails is not an error. It has its own status, and a message that can be shown.
for (const { provider, status, total, message } of search.results) {
  console.log(`${provider.title}: ${total ?? status}${message ? ` (${message})` : ''}`);
}

let after = null;
do {
  const { data } = await client.query({ query: PAGE, variables: { id: search.id, after } });
  const { nodes, pageInfo } = data.session.records;
  for (const { title, location } of nodes)
    console.log(`- ${title}, ${location?.gridRef ?? 'no grid reference'}`);
  after = pageInfo.hasNextPage ? pageInfo.endCursor : null;
} while (after);
