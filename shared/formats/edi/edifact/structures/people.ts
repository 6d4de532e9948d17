import type { Structure } from '../../common/structure.ts';
import { indicators } from './common.ts';

/** IATA's guide has no DTM straight after the TDT, and several RFF for a person, whatever the directory says. */
export const PAXLST: Structure = {
  table: `UNH BGM! RFF DTM*9 LOC*9+08A (NAD=MS CTA COM*9)*5 (TDT DTM (LOC DTM*5)*99)!*10
    [NAD ATT*9 DTM*9 MEA*9 ${indicators(5)} FTX*5/03B*99 LOC*25 COM+96A EMP*9+99B NAT*9+99B RFF*99/13B*99999+02B
      (DOC DTM*5 ${indicators(9)} RFF*9 LOC/02B*2 CPI+96A QTY*9+96A)*5 (GID FTX*9 QTY*9)*99+99B (TDT FTX)+96A]*99999
    CNT AUT UNT!`,
};

/** IATA's own directory. Its segments differ from the UN's of the same tag, so their elements are not checked. */
export const PNRGOV: Structure = {
  table: `UNH MSG! ORG TVL EQN
    [SRC RCI! SSR*999 DAT IFT*999 ORG ADD*99 EBD
      (TIF FTI*9 IFT*999 REF FAR SSR*999 ADD*99 (TKT MON PTK TXD DAT (FOP IFT*99 ADD)*9)*999)*999
      (TVL TRA RPI APD SSR*999 RCI IFT*999 (DAT? ORG (TRI TIF SSD TBD)*999)*99)*999
      (EQN RCI) (MSG TVL*99)*99
      (ABI DAT (SAC TIF SSR IFT TBD (TVL RPI))*9999)*9999 LTS*9999]*99999
    UNT!`,
  forms: false,
  isPrivate: true,
};
