import { FORMATS } from '../../shared/formats/registry.ts';
import { EXIT, printJson, printLine, table } from '../terminal.ts';

export async function formatsCommand({ json }: { json?: boolean }): Promise<number> {
  if (json) for (const { id, title, revision } of FORMATS) await printJson({ id, title, revision });
  else await printLine(table([['ID', 'FORMAT'], ...FORMATS.map(({ id, title }) => [id, title])]));
  return EXIT.accepted;
}
