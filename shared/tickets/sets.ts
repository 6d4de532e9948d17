/** Members that are joined into sets, each of which is known by one member, its head. */
export interface Sets<T> {
  headOf(member: T): T;
  join(a: T, b: T): void;
}

export function openSets<T>(): Sets<T> {
  const heads = new Map<T, T>();
  function headOf(member: T): T {
    let head = member;
    for (let next = heads.get(head); next !== undefined; next = heads.get(head)) head = next;
    if (head !== member) heads.set(member, head);
    return head;
  }
  return {
    headOf,
    join(a, b) {
      const [ours, theirs] = [headOf(a), headOf(b)];
      if (ours !== theirs) heads.set(ours, theirs);
    },
  };
}
