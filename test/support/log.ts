/** A `logStream` for a gateway, which keeps each line as an object in `lines`. */
export function keptLog() {
  const lines = [];
  return {
    lines,
    write: (line) => void lines.push(JSON.parse(line)),
    /** The lines whose message has this text in it. */
    saying: (text) => lines.filter(({ msg }) => msg.includes(text)),
  };
}
