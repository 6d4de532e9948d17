import { withCheckDigit, x12File, x12Set } from './edi-writer.ts';

/** The N7 loop of a loaded 40-foot container on its way from Tacoma to Chicago. `at` is where it is now. */
export function containerLoop(container: string, pounds: number, at: string): string[] {
  const [prefix, serial] = [container.slice(0, 4), container.slice(4)];
  return [
    `N7*${prefix}*${serial}*${pounds}*G*8400******CN*BGUL***4000**L*${withCheckDigit(container)[10]}****45G1`,
    'DTM*371*20260119*0600*CT',
    `M7*BG${serial}`,
    `W2*${prefix}*${serial}**CN*L`,
    'V1*9074729*BLUE GULL**014E****L',
    `R4*5*UN*${at}`,
    'R4*6*UN*USTIW*TACOMA*US***WA',
    'R4*7*UN*USCHI*CHICAGO*US***IL',
    'N1*SH*ORCHARD TOOL WORKS',
    'N1*CN*LAKESIDE HARDWARE',
    `N9*BN*BK${serial}`,
    `N9*BM*BGULTAC${serial}`,
  ];
}

const TACOMA = 'USTIW*TACOMA*US***WA';
const CHICAGO = 'USCHI*CHICAGO*US***IL';

export const FILES = {
  'rail-322.x12': x12File(
    [
      x12Set('322', 1, ['Q5*I*20260114*0712*PT**TACOMA*WA*US', ...containerLoop('BGUU204418', 43_459, TACOMA)]),
      x12Set('322', 2, [
        'Q5*AL*20260114*1540*PT**TACOMA*WA*US',
        ...containerLoop('BGUU204418', 43_459, TACOMA),
        ...containerLoop('BGUU317702', 38_120, TACOMA),
      ]),
      x12Set('322', 3, ['Q5*OA*20260115*0655*CT**CHICAGO*IL*US', ...containerLoop('BGUU550963', 51_006, CHICAGO)]),
    ],
    { control: 4101, acknowledge: true },
  ),
};
