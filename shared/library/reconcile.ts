import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { SideName } from '../tickets/reconcile/entries.ts';
import {
  createReconciler,
  NotComparable,
  type Reconciler,
  type ReconcileSettings,
  type Reconciliation,
} from '../tickets/reconcile/index.ts';
import { type Input, openFiles, type ParseOptions, type Report } from './files.ts';
import { requireKnownOptions } from './options.ts';
import { RefusedError } from './refused.ts';

export type ReconcileOptions = ParseOptions & ReconcileSettings;

/** A folder stands for the files in it and below it, without hidden ones. */
async function filesIn(input: Input): Promise<Input[]> {
  const path = input instanceof URL ? fileURLToPath(input) : input;
  if (typeof path !== 'string' || !(await stat(path)).isDirectory()) return [input];
  const files: Input[] = [];
  for (const name of (await readdir(path)).sort())
    if (!name.startsWith('.')) files.push(...(await filesIn(join(path, name))));
  return files;
}

/** A file that is not accepted whole is never taken for an empty one: it ends the comparison with a `RefusedError`. */
export async function addFiles(
  reconciler: Reconciler,
  side: SideName,
  inputs: readonly Input[],
  options: ParseOptions,
): Promise<void> {
  const files = (await Promise.all(inputs.map(filesIn))).flat();
  if (files.length === 0) throw new NotComparable(`The ${side} side has no files`);
  const refused: Report[] = [];
  for (const input of files) {
    for await (const { report, runs } of openFiles(input, options)) {
      if (report.status !== 'completed') refused.push(report);
      if (refused.length > 0) continue;
      // Nothing but a HOT's headers is read from `fields`, so the rest need not be made.
      for await (const run of runs({ isForJson: true })) for (const event of run) reconciler.add(side, event);
    }
  }
  if (refused.length > 0) throw new RefusedError(refused);
}

/** Compares two sets of tickets, EMDs and memos. Each side is one input or several: files, folders, bytes or streams. */
export async function reconcile(
  left: Input | readonly Input[],
  right: Input | readonly Input[],
  options: ReconcileOptions = {},
): Promise<Reconciliation> {
  requireKnownOptions(options, ['tolerance', 'accepted', 'mostFindings']);
  const reconciler = createReconciler();
  await addFiles(reconciler, 'left', [left].flat(), options);
  await addFiles(reconciler, 'right', [right].flat(), options);
  return reconciler.finish(options);
}
