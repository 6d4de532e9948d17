// Messages are built at random from their own tables. No value of one unit may appear in the event of another.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { edifactFile, edifactMessage, x12File, x12Set } from '../../../examples/sources/edi/edi-writer.ts';
import { nodesOf, rankOf } from '../../../shared/formats/edi/common/structure.ts';
import { EDIFACT } from '../../../shared/formats/edi/edifact/dialect.ts';
import { X12 } from '../../../shared/formats/edi/x12/dialect.ts';
import { read } from '../../support/read.ts';

/** A sound segment for each name. `#` takes a number that is used nowhere else, and any other name stands alone. */
const templates = (text) =>
  Object.fromEntries(
    text
      .trim()
      .split(/\s+/)
      .map((line) => [line.split(/[+*]/)[0], line]),
  );
const SEGMENTS = {
  edifact: {
    ...templates(`ATT+2++M AUT+# BGM+1+# CNI+1+# CNT+99:# COM+#:TE CST++# CTA+IC+:# DAM+1+:::# DGS+IMD+3 DIM+5+CMT:# DOC+P+#
      DTM+7:20260114:102 EQA+CH+# EQD+CN+# EQN+# ERC+# FTX+AAA+++# GEI+1 GID+1+# GIN+BJ+# GIS+1 HAN+:::# LOC+9+# MEA+AAE+G+KGM:#
      MOA+40:# NAD+CN+++# NAT+2+NLD PAC+# PCI++# PIA+5+#:HS QTY+1:# RFF+BM:# RNG+5 SEL+# SGP+# STS++1:::# TDT+20+# TMP+2+4:CEL
      RCI+ZZ:# TIF+#+A TVL+++#+ZZ TKT+# IFT++# UCI+#+A+B+7 UCM+#+X+7 UCF+# UCS+# UCD+12+1 UNS+D`),
    'LOC=147': 'LOC+147+#',
    'NAD=MS': 'NAD+MS+++#',
  },
  x12: templates(`AK1*SO*# AK2*322*# AK3*N7*# AK5*A AK9*A*1*1*1 IK3*N7*# IK5*A AT7*X1 AT8*G*K*# B1**# B10*#**BGUL B2A*00 BIN*1*A B3**#**PP**20260114*1
    B4***VA****AB*# BGN*00*#*20260114 DTM*140*20260114 H1*# K1*# L0*1***#*G L11*#*BM L5*1*# LX*1 M10*BGUL*O****# M11*# M7*# MBL*BGUL*#
    MS1*# MS2*AB*# N1*CN*# N10**# N2*# N3*# N4*# N7*AB*# N9*BN*# NTE**# OTI*IA*OC*# P4*#*20260114 PER*IC*# Q5*I R4*L*ZZ*# REF*BN*#
    TED*024*# V1**# V4*# VID*CN**# W09*CN W2*AB*#**CN*L X4*#****20260114**1C`),
};

/** By type: releases, the groups that are events or items, and those whose values the units in them share. */
const TYPES = {
  PAXLST: ['02B 05B 16A', 'NAD'],
  PNRGOV: ['16A', 'SRC'],
  CUSCAR: ['95B 99B 16A', 'CNI/RFF', 'CNI'],
  IFCSUM: ['95B 99B 16A', 'CNI'],
  IFTSTA: ['95B 00B 08A', 'CNI/STS', 'CNI'],
  IFTSAI: ['95B 00B 16A', 'TDT'],
  BAPLIE: ['95B 13B', 'LOC=147/EQD', 'LOC=147'],
  MOVINS: ['95B', 'HAN/LOC=147', 'HAN'],
  ...Object.fromEntries(['CODECO', 'COARRI', 'COPRAR', 'COPARN'].map((type) => [type, ['95B 00B 16A', 'EQD']])),
  VERMAS: ['16A', 'EQD'],
  CUSRES: ['96B 16A', 'DOC', '', 'items'],
  ...Object.fromEntries(
    'GSMCAR CUSREP APERAK CONTRL IFTMIN IFTMCS IFTMBC UKCIRM UKCIUM UKCINV'
      .split(' ')
      .map((type) => [type, ['96A 16A']]),
  ),
  322: ['4010', 'N7'],
  309: ['4010', 'P4/LX', 'P4'],
  824: ['4010 5010', 'OTI'],
  214: ['4010', 'LX/AT7 LX/CD3/AT7 LX/PRF/CD3/AT7', 'LX'],
  350: ['4010', 'P4/X4 BA1/X4', '', 'items'],
  997: ['4010', 'AK2', '', 'items'],
  999: ['5010', 'AK2', '', 'items'],
  ...Object.fromEntries([301, 310, 311, 315, 358].map((type) => [type, ['4010']])),
};

const pathOf = (node) => (node.group.group ? `${pathOf(node.group)}/${node.name}` : node.name);

/** The segments of one message, and for each value the units that may show it. */
function generate(root, segmentsOf, [units = '', contexts = ''], random, file) {
  const segments = [];
  const isUnit = (node) => node.members && units.split(' ').includes(pathOf(node));
  const leadsToUnits = (node) => node.members && `${units.split(' ')[0]}/`.startsWith(`${pathOf(node)}/`);
  function write(node, scopes) {
    const own = isUnit(node) || (node.members && pathOf(node) === contexts) ? [...scopes, []] : scopes;
    if (isUnit(node)) {
      for (const scope of own) scope.push(file.units);
      file.units++;
    }
    const value = String(710_000 + file.values.size);
    const template = segmentsOf[node.name] ?? node.tag;
    if (template.includes('#')) file.values.set(value, own.at(-1));
    segments.push(template.replace('#', value));
    fill(node, own);
  }
  function fill({ members = [] }, scopes) {
    for (const member of members) {
      if (member.tag === 'UNT' || member.tag === 'SE') continue;
      const isRepeated = leadsToUnits(member) || (member.most > 1 && random() < 0.1);
      const count = isRepeated ? 2 : Number(member.isMandatory || random() < 0.3);
      for (let i = 0; i < count; i++) write(member, scopes);
    }
  }
  const whole = units ? [] : [file.units++];
  fill(root, [whole]);
  return segments;
}

const mappings = { ...EDIFACT.mappings, ...EDIFACT.optionalMappings, ...X12.mappings, ...X12.optionalMappings };

test('every mapped type but the lone TA1 is generated', () =>
  expect([...Object.keys(TYPES), 'TA1'].sort()).toEqual(Object.keys(mappings).sort()));

test.each(Object.entries(TYPES))('%s', async (type, [releases, units, contexts, items]) => {
  const isX12 = type.length === 3;
  const property = fc.asyncProperty(fc.constantFrom(...releases.split(' ')), fc.gen(), async (release, next) => {
    let seed = next(fc.integer, { min: 1, max: 2 ** 31 - 2 });
    const random = () => {
      seed = (seed * 48_271) % (2 ** 31 - 1);
      return (seed % 1000) / 1000;
    };
    const [root] = nodesOf(mappings[type].structure.table, rankOf(release));
    const file = { units: 0, values: new Map() };
    const bodies = [1, 2].map(() =>
      generate(root, SEGMENTS[isX12 ? 'x12' : 'edifact'], [units, contexts], random, file),
    );
    const text = isX12
      ? x12File(
          bodies.map((body, i) => x12Set(type, i + 1, body)),
          { version: `00${release}` },
        )
      : edifactFile(bodies.map((body, i) => edifactMessage(`${type}:D:${release}:UN`, i + 1, body)));
    const { events, records, report } = await read(text, { map: 'all', validate: true });
    expect(report.issues.filter(({ code }) => code !== 'control-total')).toEqual([]);
    const shown = (
      items ? records.flatMap((record) => record.items) : events.map(({ data }) => [data.record, data.fields])
    ).map((each) => JSON.stringify(each));
    expect(shown.length).toBe(file.units);
    for (const [value, allowed] of file.values) {
      const pattern = new RegExp(`(?<![\\d.])${value}(?![\\d.])`);
      const found = shown.flatMap((json, unit) => (pattern.test(json) ? [unit] : []));
      expect(
        found.filter((unit) => !allowed.includes(unit)),
        `${value} in ${text}`,
      ).toEqual([]);
      if (!items) expect(found.length, `${value} is lost`).toBeGreaterThan(0);
    }
  });
  await fc.assert(property, { seed: 15, numRuns: Number(process.env.FUZZ_RUNS ?? 6), endOnFailure: true });
});
