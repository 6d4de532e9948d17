import { startConsole } from '../../console/server.ts';
import { connect, operatorName, type TargetFlags } from '../connect.ts';
import { EXIT, printJson, printLine } from '../terminal.ts';

export async function consoleCommand(flags: TargetFlags & { port?: number; by?: string }): Promise<number> {
  const stopRequested = new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  });
  const { url, stop } = await startConsole(await connect(flags), {
    port: flags.port,
    stackName: flags.stack ?? 'Local stack',
    operator: flags.by ?? operatorName(),
  });
  await (flags.json ? printJson({ console: url }) : printLine(`The console is at ${url}\nStop it with Ctrl-C.`));
  await stopRequested;
  await stop();
  return EXIT.accepted;
}
