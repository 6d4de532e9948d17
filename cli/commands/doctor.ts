import { examine } from '../../shared/pipeline/doctor.ts';
import { find, isSearchOn } from '../../shared/search/find.ts';
import { connect, type TargetFlags } from '../connect.ts';
import { EXIT, printJson, printLine } from '../terminal.ts';

export async function doctorCommand(flags: TargetFlags & { wait: number }): Promise<number> {
  const services = await connect(flags);
  const isFound = async (number: string): Promise<boolean> => (await find(services, number)).items.length > 0;
  let exitCode: number = EXIT.accepted;
  for await (const finding of examine(services, {
    patienceMs: flags.wait * 1000,
    isFound: isSearchOn(services) ? isFound : undefined,
  })) {
    const { outcome, step, detail } = finding;
    if (outcome === 'failed') exitCode = EXIT.refused;
    await (flags.json ? printJson(finding) : printLine(`${outcome.padEnd(9)}${step.padEnd(14)}${detail}`.trimEnd()));
  }
  return exitCode;
}
