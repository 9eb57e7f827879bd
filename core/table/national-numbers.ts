import { registerNumber, REGISTERS } from '../columns/registers.ts';
import type { HeritageRecord } from '../record.ts';
import type { Label } from './record-table.ts';

const NONE: readonly string[] = [];

/** Registers whose numbers have a form of their own. The rest count from 1, as any local numbering does. */
const RECOGNISABLE = REGISTERS.filter(({ number }) => !number.test('1'));

/**
 * The entries in national registers that a record says it describes, among its identifiers or in its URL,
 * each as "NHLE 1010140". Numbers in any other scheme may be local, and say nothing across providers.
 */
export function nationalNumbers({ identifiers = [], url }: HeritageRecord): readonly string[] {
  if (identifiers.length === 0 && !url) return NONE;
  const numbers = new Set<string>();
  for (const { name, link } of REGISTERS) {
    const stated = identifiers.filter((each) => each.name === name);
    for (const { value } of stated) {
      const number = registerNumber(name, value.trim());
      if (number) numbers.add(`${name} ${number}`);
    }
    const inUrl = url && link?.exec(url)?.[1];
    if (inUrl) numbers.add(`${name} ${inUrl}`);
  }
  return numbers.size > 0 ? [...numbers] : NONE;
}

/** The numbers that a record can be linked by: its `nationalNumbers`, and its uid if that looks like another. */
export function linkingNumbers({ uid, numbers }: Pick<Label, 'uid' | 'numbers'>): readonly string[] {
  const apparent = apparentNumber(uid);
  const adds = apparent && !numbers.includes(apparent) && !areListedApart([apparent], numbers);
  return adds ? [...numbers, apparent] : numbers;
}

/** The national number that a provider's own reference looks like. It may be a local one all the same. */
function apparentNumber(uid: string): string | undefined {
  const register = RECOGNISABLE.find(({ number }) => number.test(uid));
  return register && `${register.name} ${uid}`;
}

/** Whether one register lists the two as different entries. */
export function areListedApart(some: readonly string[], others: readonly string[]): boolean {
  const shareARegister = some.some((number) =>
    others.some((other) => registerOf(other) === registerOf(number)),
  );
  return shareARegister && !some.some((number) => others.includes(number));
}

function registerOf(number: string): string {
  return number.slice(0, number.lastIndexOf(' '));
}
