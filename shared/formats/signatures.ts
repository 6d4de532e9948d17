import { signature as dakosy } from './dakosy/signature.ts';
import { signature as csi } from './dish/csi/signature.ts';
import { signature as hot } from './dish/hot/signature.ts';
import { signature as ret } from './dish/ret/signature.ts';
import { signature as edifact } from './edi/edifact/signature.ts';
import { signature as x12 } from './edi/x12/signature.ts';
import { signature as air } from './gds/air/signature.ts';
import { signature as iur } from './gds/iur/signature.ts';
import { signature as mir } from './gds/mir/signature.ts';
import { signature as screens } from './gds/screens/signature.ts';
import type { Format, Signature } from './kit/format.ts';
import { signature as spec2000 } from './spec2000/signature.ts';
import { signature as cargoImp } from './type-b/cargo-imp/signature.ts';
import { signature as pnl } from './type-b/pnl/signature.ts';

export interface KnownFormat extends Signature {
  load(): Promise<Format>;
}

/** The formats of `registry.ts` without their readers. Loading them all takes longer than reading a small file. */
export const SIGNATURES: readonly KnownFormat[] = [
  { ...air, load: async () => (await import('./gds/air/index.ts')).air },
  { ...iur, load: async () => (await import('./gds/iur/index.ts')).iur },
  { ...mir, load: async () => (await import('./gds/mir/index.ts')).mir },
  { ...screens, load: async () => (await import('./gds/screens/index.ts')).screens },
  { ...edifact, load: async () => (await import('./edi/edifact/index.ts')).edifact },
  { ...x12, load: async () => (await import('./edi/x12/index.ts')).x12 },
  { ...csi, load: async () => (await import('./dish/csi/index.ts')).csi },
  { ...ret, load: async () => (await import('./dish/ret/index.ts')).ret },
  { ...hot, load: async () => (await import('./dish/hot/index.ts')).hot },
  { ...cargoImp, load: async () => (await import('./type-b/cargo-imp/index.ts')).cargoImp },
  { ...pnl, load: async () => (await import('./type-b/pnl/index.ts')).pnl },
  { ...dakosy, load: async () => (await import('./dakosy/index.ts')).dakosy },
  { ...spec2000, load: async () => (await import('./spec2000/index.ts')).spec2000 },
];
