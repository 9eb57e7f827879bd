/** Lists by key, each without repeats. */
export class ListMap<Key, Value> extends Map<Key, Value[]> {
  add(key: Key, value: Value): void {
    const list = this.get(key);
    if (!list) this.set(key, [value]);
    else if (!list.includes(value)) list.push(value);
  }

  at(key: Key): readonly Value[] {
    return this.get(key) ?? [];
  }
}
