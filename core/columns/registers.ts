/** A national numbering scheme. Two providers that quote the same number describe the same site. */
interface Register {
  /** Stable: records are linked on it. */
  readonly name: string;
  /** Its usual column names, as `columnKey` gives them. */
  readonly columns: RegExp;
  readonly number: RegExp;
  /** The address of an entry, capturing its number. */
  readonly link?: RegExp;
}

export const REGISTERS: readonly Register[] = [
  {
    name: 'NHLE',
    columns: /^(nhle(listentry)?|listentry)(no|num|number|id|uid|ref)?$/,
    number: /^1\d{6}$/,
    link: /^https?:\/\/(?:www\.)?historicengland\.org\.uk\/listing\/the-list\/list-entry\/(1\d{6})(?!\d)/i,
  },
  { name: 'NRHE', columns: /^(hobuid|nrhe(no|number|id|uid))$/, number: /^[1-9]\d*$/ },
  { name: 'Cadw SAM', columns: /^(cadw)?sam(no|num|number|ref)?$/, number: /^[A-Z]{2}\d{3}$/ },
  {
    name: 'NPRN',
    columns: /^nprn$/,
    number: /^[1-9]\d*$/,
    link: /^https?:\/\/coflein\.gov\.uk\/\w\w\/sites?\/(\d+)/i,
  },
  {
    name: 'Canmore',
    columns: /^canmore(id|no|number)$/,
    number: /^[1-9]\d*$/,
    link: /^https?:\/\/(?:www\.)?(?:canmore\.org\.uk\/site|trove\.scot\/place)\/(\d+)/i,
  },
  { name: 'HES', columns: /^(desref|designationreference)$/, number: /^(SM|LB|GDL|BTL)\d+$/ },
  { name: 'Cadw LB', columns: /^cadwlb(no|num|number|ref)?$/, number: /^[1-9]\d*$/ },
  { name: 'NI SMR', columns: /^(ni)?smrno$/, number: /^(ANT|ARM|DOW|FER|LDY|TYR) ?\d{3}:\d{3}$/ },
  { name: 'NI HB', columns: /^hbref$/, number: /^HB\d\d\/\d\d\/\d{3}( ?[A-Z]{1,2}\d*)?$/ },
  { name: 'Irish SMR', columns: /^smrs$/, number: /^[A-Z]{2}\d{3}[A-Z]?-[\d-]{6,7}$/ },
  { name: 'NIAH', columns: /^niah(reg)?(no|num|number|ref)?$/, number: /^[1-9]\d*$/ },
  { name: 'UKHO', columns: /^ukho(no|num|number|id)$/, number: /^[1-9]\d*$/ },
];

/** The number that a cell gives in a register, alone or in a link to its entry. */
export function registerNumber(registerName: string, text: string): string | undefined {
  const register = REGISTERS.find(({ name }) => name === registerName);
  return register?.number.test(text) ? text : register?.link?.exec(text)?.[1];
}
