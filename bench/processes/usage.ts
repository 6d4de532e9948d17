// Loaded into each measured process, and into any that it starts. At exit it adds a line of what it used to a file.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

const STATUS = '/proc/self/status';

process.on('exit', () => {
  if (!isMainThread) return;
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  // On Linux, maxRSS starts from the size of the parent process.
  const peakKib = existsSync(STATUS) ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'))?.[1]) : maxRSS;
  const used = { cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, peakMib: peakKib / 1024 };
  appendFileSync(process.env.HOTDROP_USAGE ?? '', `${JSON.stringify(used)}\n`);
});
