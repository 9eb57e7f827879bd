/** A number as British readers write it: "4,542". */
export function figures(count: number): string {
  return count.toLocaleString('en-GB');
}

/** A number and its noun: "1 record", "4,542 records". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${figures(count)} ${count === 1 ? one : many}`;
}
