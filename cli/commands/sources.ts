import { sourcesOf } from '../../shared/pull/pull.ts';
import { connect, type TargetFlags } from '../connect.ts';
import { EXIT, printJson, printLine, table } from '../terminal.ts';

export async function sourcesCommand(flags: TargetFlags): Promise<number> {
  const sources = (await sourcesOf(await connect(flags))).map(({ partner, source, state }) => ({
    partner: partner.id,
    source: source.name,
    address: source.address,
    succeededAt: state.succeededAt,
    failing: state.failing,
  }));
  const rows = sources.map(({ partner, source, succeededAt = 'never', failing }) => [
    partner,
    source,
    succeededAt,
    failing ? `since ${failing.since}: ${failing.reason}` : '',
  ]);
  if (flags.json) for (const source of sources) await printJson(source);
  else
    await printLine(
      rows.length > 0 ? table([['PARTNER', 'SOURCE', 'LAST SUCCESS', 'FAILING'], ...rows]) : 'No sources.',
    );
  return sources.some(({ failing }) => failing) ? EXIT.refused : EXIT.accepted;
}
