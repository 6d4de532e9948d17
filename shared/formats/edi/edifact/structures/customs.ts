import type { Structure } from '../../common/structure.ts';
import { CONTACTS, indicators } from './common.ts';

export const CUSCAR: Structure = {
  table: `UNH BGM! DTM*9 LOC*9+99B QTY*9+99B RFF*9-96B (RFF DTM*9)*99+96B NAD*9-96A (NAD DTM+99B ${CONTACTS})*99+96A FTX*9
    (TDT LOC*99 DTM*99)*9 ${indicators(9)}
    (EQD TSR*9 MEA*9 DIM*9 SEL*9 NAD*9 ${indicators(9)} LOC+99B (TMP RNG)*9)*9999 CNT*9
    [CNI CNT*9
      (RFF? CNT*9 MOA*9 LOC*99 ${indicators(9)} CUX*9 CPI*9
        (TDT LOC*9 DTM*9 RFF*9-96A MEA*9+96A (RFF TSR*9)*9+96A)*9 (NAD DTM*9+96A RFF*9 ${CONTACTS})*99 (QTY FTX*9)*9
        (GID PAC*9 HAN*9 FTX*99 MEA*99 MOA*9 SGP*99/99B*9999 DGS*9/03B*99 PCI*9 CST LOC*9+99B TMD*9+99B
          (GIS DTM*9+96B DOC*9 PAC*9+99B MEA*9+99B)*9-02B (GEI DTM*9 DOC*9 PAC*9 MEA*9)*9+02B (QTY FTX)*9)!*9999)*9999]*9999
    (AUT DTM*9 RFF*9) UNT!`,
};

/** Canada's variant of CUSCAR is in no directory. This follows the examples of its guide. */
export const GSMCAR: Structure = {
  table: `UNH BGM! CST DTM*9 (TDT LOC*99 DTM*99)*9 (EQD TSR*9 MEA*9 DIM*9 SEL*9)*9999
    (CNI? DOC*9 (RFF? CNT*9 MOA*9 LOC*99 GEI*9 FTX*9 (TDT LOC*9 DTM*9 RFF*9)*9 (NAD DTM*9 RFF*9 ${CONTACTS})*99
      (EQD TSR*9 MEA*9 DIM*9 SEL*9)*9999
      (GID PAC*9 HAN*9 FTX*99 MEA*99 MOA*9 SGP*9999 DGS*9 PCI*9 CST)*9999)*99)
    AUT UNT!`,
  forms: { DGS: '3 7:7:10 7:8 ...' },
  isPrivate: true,
};

export const CUSREP: Structure = {
  table: `UNH BGM! DTM*9 QTY*9 POC*99+99B FTX*9 MEA*9 ${indicators(9)} GPO+13B STS*9+13B (RFF DTM)*99 (GDS FTX*9)*9+13B
    (LOC DTM*9)*99 (DOC RFF DTM LOC)*9 (TAX MOA FII+99B LOC+99B RFF+99B DTM*9+99B ${indicators(1)})*9
    (NAD (CTA COM*5)*9 (RFF DTM)*9)*5/96A*9
    (TDT TPL DTM (LOC GPO+13B DTM*9 QTY*9 NAD*99+99B MEA*9+99B POC*9+99B STS*9+99B FTX*9+99B)*99)*99
    (EQD EQN)*999 (AUT DTM) UNT!`,
};

const OLD_DUTIES = '(TAX MOA*2 GIS)';
const DUTIES = `(TAX MOA*99 ${indicators(99)})*99`;

/** It was rebuilt in 96B. */
export const CUSRES: Structure = {
  table: `UNH BGM! NAD*5-96B LOC*5-96B DTM*7/96B*9 FTX*9/99B*99+96B TDT*9+96B LOC*99+96B ${indicators(10)} FTX*5-96B EQD*999
    (ERP ERC*50)*50-96B (PAC (PCI FTX))*999-96B ${OLD_DUTIES}*50-96B
    (RFF DTM MEA*20 EQD*99 (MOA CUX)*10 ${OLD_DUTIES}*20)!*9999-96B (DOC DTM*2 LOC)*5-96B
    (NAD ${CONTACTS})*9/03B*99+96B (RFF DTM*9 LOC*9)*999+96B (ERP RFF*9 ERC*99 FTX*99)*99/13B*99999+96B ${DUTIES}+96B
    [DOC PAC*9 RFF*9 PCI*9 FTX*9/03B*99 TDT*9 LOC*9 DTM*9 GIS*9-02B GEI*9/03B*99+02B MEA*99 EQD*999 (NAD ${CONTACTS})*9
      (MOA CUX*9-03B (CUX DTM)*9+03B)*99 ${DUTIES}+99B
      (CST FTX*9 (TAX MOA*99 ${indicators(99)} MEA*9 RFF*9)*99/00B*99999)*9999
      (ERP RFF*9 ERC*99/99B*9999 FTX*9)*9999]*9999/03B*99999+96B
    CNT*9+96B (AUT DTM/96B*9)/96B*9 UNT!`,
};

/** HMRC's guide lets the segments of its inventory messages come in any order. */
export const CHIEF: Structure = {
  table: 'UNH BGM! UNT!',
  anywhere: 'AUT CNT CST DOC DTM ERC FTX GEI GIS LOC MEA NAD RFF TDT UNS',
  forms: false,
  isPrivate: true,
};

export const APERAK: Structure = {
  table: `UNH BGM! DTM*9 FTX*9 CNT*9 (DOC DTM*99)*99+99B (RFF DTM*9)*9 (NAD CTA*9 COM*9)*9
    (ERC FTX (RFF FTX*9)/99B*9)*999/96B*99999 UNT!`,
};

const MESSAGES_ANSWERED = '(UCM (UCS UCD*99)*999)*999999';

export const CONTRL: Structure = {
  table: `UNH UCI! ${MESSAGES_ANSWERED} (UCF ${MESSAGES_ANSWERED})*999999 UNT!`,
  forms: { UCI: '14! 35!:4:35:35 35!:4:35:35 3! ...', UCF: '14! ...', UCS: 'n6! 3', UCD: '3! n3!:n3:n6' },
  isPrivate: true,
};
