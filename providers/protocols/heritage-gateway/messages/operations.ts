export const OPERATION_NAMES = [
  'GetTopRecords',
  'GetSummaryResults',
  'GetFullSingle',
  'GetXsltTemplate',
] as const;

export type HeritageGatewayOperationName = (typeof OPERATION_NAMES)[number];

/**
 * The four web methods, with their parameters as section 6.6 of the toolkit spells them. Providers spell them
 * in their own ways, so a client goes by position. Each method returns one string, which holds XML.
 */
export const OPERATIONS = {
  GetTopRecords: {
    sessionID: 'string',
    userType: 'int',
    searchString: 'string',
    numberOfRecords: 'int',
    resourceID: 'int',
  },
  GetSummaryResults: {
    sessionID: 'string',
    usertype: 'int',
    searchItem: 'string',
    firstRecord: 'int',
    lastRecord: 'int',
    resourceID: 'int',
  },
  GetFullSingle: { usertype: 'int', searchItem: 'string', resourceID: 'int' },
  GetXsltTemplate: {},
} as const satisfies Record<HeritageGatewayOperationName, Record<string, 'string' | 'int'>>;
