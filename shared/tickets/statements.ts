import { moneyKey } from './amounts.ts';
import { groupBy } from './group-by.ts';
import { byProduction, isWhole, meansOf, type Report } from './reports.ts';
import type { Line, Statement, Transaction } from './transaction.ts';

export function linesOf<R extends Report>({ kind, reports }: Transaction<R>): Line<R>[] {
  const counts = new Map<string, number>();
  function count(name: string): number {
    const before = counts.get(name) ?? 0;
    counts.set(name, before + 1);
    return before;
  }
  return reports.flatMap((report) => {
    const earlierInFile = count(report.fileId);
    return report.shares.map((share, i) => {
      const money = moneyKey(share.amount);
      const repeat = isWhole(report)
        ? earlierInFile
        : count(`${report.fileId} ${meansOf(share)} ${kind === 'refund' ? money : ''}`);
      const means = `${meansOf(share)} ${repeat}`;
      return { ...share, id: `${report.id}/${i}`, report, repeat, means, key: `${means} ${money}` };
    });
  });
}

/** Each scheme may get a CSI of its own, so a CSI speaks only for its scheme. Its refunds each speak for themselves. */
function topicOf({ kind }: Transaction, report: Report): string {
  const [share] = report.shares;
  if (isWhole(report) || !share) return '';
  return kind === 'refund' ? `${share.card?.number} ${moneyKey(share.amount)}` : (share.card?.scheme ?? '');
}

function statementOf<R extends Report>(transaction: Transaction<R>, reports: R[]): Statement<R> {
  const lines: Line<R>[] = [];
  let isDisputed = false;
  for (const onTopic of groupBy(reports, (report) => topicOf(transaction, report)).values()) {
    const versions = [...groupBy(onTopic, ({ fileId }) => fileId).values()].map((ofFile) =>
      transaction.lines.filter(({ report }) => ofFile.includes(report)),
    );
    const contents = versions.map((version) =>
      version
        .flatMap(({ repeat, key }) => (repeat === 0 ? [key] : []))
        .sort()
        .join(),
    );
    isDisputed ||= new Set(contents).size > 1;
    lines.push(...(versions.at(-1) ?? []));
  }
  const last = reports.at(-1) as R;
  return {
    format: last.format,
    report: reports.find(({ fileId }) => fileId === last.fileId) ?? last,
    lines,
    isDisputed,
  };
}

export function statementsOf<R extends Report>(transaction: Transaction<R>): Statement<R>[] {
  const standing = transaction.reports.filter(({ replacedBy }) => !replacedBy).sort(byProduction);
  return [...groupBy(standing, ({ format }) => format).values()].map((reports) => statementOf(transaction, reports));
}
