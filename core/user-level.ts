/** How much someone may see: 0 is an anonymous visitor, and 1 a registered user. */
export type UserLevel = 0 | 1;
