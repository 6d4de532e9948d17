/** What a consumer holds that follows the rules of docs/consuming.md: each event once, less those that are replaced. */
export function currentOf(events) {
  const all = [...new Map(events.map((event) => [event.id, event])).values()];
  const files = all.map(({ data }) => data.file);
  const isReplaced = ({ file: { id }, index }) =>
    files.some(
      ({ supersedes = [], replaces = [] }) =>
        supersedes.includes(id) ||
        replaces.some(({ fileId, from, to }) => fileId === id && index >= from && index <= to),
    );
  return all.filter(({ data }) => !isReplaced(data));
}
