import { requireFiles } from '../inputs.ts';
import { inSmallHeap, isLarge, type ReadingJob } from '../small-heap.ts';
import { printBytes } from '../terminal.ts';

const commandOf =
  (command: ReadingJob['command']) =>
  async (paths: string[], flags: object): Promise<number> => {
    await requireFiles(paths);
    if (await isLarge(paths)) return inSmallHeap({ command, paths, flags });
    return (await import('../reading.ts')).READERS[command](paths, flags, printBytes);
  };

export const parseCommand = commandOf('parse');
export const inspectCommand = commandOf('inspect');
