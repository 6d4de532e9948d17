import type { Piece } from '../common/dialect.ts';
import type { Segment } from '../common/segment.ts';

/** The qualifiers that senders give a bill's own number, and those of the master above it. */
const BILLS = ['BH', 'HB', 'HWB', 'BM', 'AAA', 'AAM', 'AWB'];
const MASTERS = ['MB', 'MWB'];

/** An RFF in a NAD or TDT group is that group's own. */
const opensGroup = (segment: Segment): boolean => segment.tag === 'RFF' && segment.groupTag === 'CNI';

export function billNumberOf(own: readonly Segment[]): string | undefined {
  const references = own.filter(opensGroup);
  const isBill = (qualifier: string): Segment | undefined => references.find((rff) => rff.at(1) === qualifier);
  return (BILLS.map(isBill).find(Boolean) ?? references[0])?.at(1, 2);
}

/**
 * The bills under one CNI of a CUSCAR, if it has several. Senders also use RFF groups for further references of one
 * bill, so a new bill needs a bill's qualifier and another number, and the bill before it needs its goods.
 */
export function billsOf(own: readonly Segment[]): Piece[] | undefined {
  const lastGoods = own.findLastIndex(({ tag }) => tag === 'GID');
  const shared: Segment[] = [];
  const bills: Segment[][] = [];
  let [hasGoods, isMaster] = [false, false];
  for (const [i, segment] of own.entries()) {
    const bill = bills.at(-1);
    if (opensGroup(segment)) {
      const [qualifier = '', first] = [segment.at(1), bill?.[0]];
      const isAlike = qualifier === first?.at(1);
      const isNext = hasGoods
        ? isAlike || (BILLS.includes(qualifier) && i < lastGoods)
        : isAlike && own[i - 1]?.tag !== 'RFF';
      isMaster = !bill && MASTERS.includes(qualifier);
      if (bill ? isNext && segment.at(1, 2) !== first?.at(1, 2) : !isMaster) {
        bills.push([]);
        hasGoods = false;
      }
    } else if (segment.tag === 'GID') {
      hasGoods = true;
      if (!bill) {
        // Goods show that the group of a master is itself the first bill.
        const from = isMaster ? shared.findLastIndex(opensGroup) : -1;
        if (from < 0) return undefined;
        bills.push(shared.splice(from));
      }
    }
    (bills.at(-1) ?? shared).push(segment);
  }
  return bills.length > 1 ? bills.map((segments) => ({ shared: [shared], own: segments })) : undefined;
}
