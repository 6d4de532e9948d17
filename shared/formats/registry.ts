import type { FormatId } from '../../events/names.ts';
import { dakosy } from './dakosy/index.ts';
import { csi } from './dish/csi/index.ts';
import { hot } from './dish/hot/index.ts';
import { ret } from './dish/ret/index.ts';
import { edifact } from './edi/edifact/index.ts';
import { x12 } from './edi/x12/index.ts';
import { air } from './gds/air/index.ts';
import { iur } from './gds/iur/index.ts';
import { mir } from './gds/mir/index.ts';
import { screens } from './gds/screens/index.ts';
import type { Format } from './kit/format.ts';
import { layoutFormat } from './layout/index.ts';
import { spec2000 } from './spec2000/index.ts';
import { cargoImp } from './type-b/cargo-imp/index.ts';
import { pnl } from './type-b/pnl/index.ts';

/** The built-in formats. */
export const FORMATS: readonly Format[] = [
  air,
  iur,
  mir,
  screens,
  edifact,
  x12,
  csi,
  ret,
  hot,
  cargoImp,
  pnl,
  dakosy,
  spec2000,
];

export function formatById(id: FormatId): Format {
  const format = [...FORMATS, layoutFormat as Format].find((candidate) => candidate.id === id);
  if (!format) throw new Error(`No reader for the format ${id}`);
  return format;
}
