import * as canada from '../../common/canada.ts';
import type { Profile } from '../../common/dialect.ts';
import type { Rules } from '../../common/rules.ts';
import { all, find, loops, type Segment } from '../../common/segment.ts';
import { consignmentNumberOf } from '../consignments.ts';
import { timeOf } from '../dates.ts';
import { actionOf, headerOf } from '../header.ts';
import { freeTextOf } from '../segments.ts';
import { consignmentsOf, conveyanceNumberOf } from '../voyages.ts';

function checkAction(rules: Rules, head: readonly Segment[]): void {
  const bgm = rules.segment('action', head, 'BGM', 'the function of the message');
  rules.value('action', bgm, [3, 1], 'an original, a change or a cancellation', () =>
    /^(?:original|add|change|replace|cancel)$/.test(actionOf(head) ?? ''),
  );
}

function checkParties(rules: Rules, segments: readonly Segment[]): void {
  rules.segment('parties', segments, 'NAD+CN', 'the consignee');
  if (!find(segments, 'NAD', 'OS')) rules.segment('parties', segments, 'NAD+CZ', 'the shipper');
}

const carrierOf = (head: readonly Segment[]): string | undefined =>
  find(head, 'TDT')?.at(5) ?? find(head, 'NAD', 'CA')?.at(2);
const SAME_NUMBERS = 'Expected a cargo control number other than the conveyance reference number, found the same';

export const CBSA_HIGHWAY: Profile = {
  CUSCAR: {
    message(rules, message) {
      checkAction(rules, message.head);
      canada.checkGroupIsUnmixed(rules, message, 'cargo');
      if (message.units === 0) rules.segment('control-number', message.head, 'CNI', 'the cargo');
    },
    unit(rules, { envelope, head, own }) {
      const number = consignmentNumberOf(own) ?? find(head, 'BGM')?.at(2);
      canada.checkControlNumber(rules, own[0], 'a cargo control number', number, carrierOf(head));
      canada.checkOncePerTransmission(rules, own[0], number, actionOf(head));
      if (number && number === (find(head, 'RFF', 'CRN')?.at(1, 2) ?? find(head, 'TDT')?.at(2)))
        rules.fail('distinct-numbers', own[0], SAME_NUMBERS);
      if (actionOf(head) === 'cancel') return;
      const eta = find(head, 'DTM', '132');
      canada.checkLeadTime(rules, eta, timeOf(eta), headerOf(envelope, head).createdAt);
      if (!find(head, 'LOC')) rules.segment('port', own, 'LOC', 'the port of report');
      checkParties(rules, own);
      rules.segment('description', own, 'FTX+AAA', 'a description of the goods');
    },
  },
  CUSREP: {
    message(rules, message) {
      const { envelope, head } = message;
      const [number, at] = [conveyanceNumberOf(head), find(head, 'TDT') ?? head[0]];
      checkAction(rules, head);
      canada.checkGroupIsUnmixed(rules, message, 'conveyance');
      canada.checkControlNumber(rules, at, 'a conveyance reference number', number, carrierOf(head));
      canada.checkOncePerTransmission(rules, at, number, actionOf(head));
      for (const [segment, cargo] of consignmentsOf(head)) {
        canada.checkControlNumber(rules, segment, 'a cargo control number', cargo, undefined);
        if (cargo === number) rules.fail('distinct-numbers', segment, SAME_NUMBERS);
      }
      if (actionOf(head) === 'cancel') return;
      rules.segment('port', head, 'LOC', 'the first port of arrival');
      const eta = rules.segment('arrival', head, 'DTM+132', 'the estimated time of arrival');
      rules.value('arrival', eta, [1, 2], 'a date that exists', () => timeOf(eta) !== undefined);
      canada.checkLeadTime(rules, eta, timeOf(eta), headerOf(envelope, head).createdAt);
    },
  },
};

export const CBSA_AIR: Profile = {
  GSMCAR: {
    message(rules, message) {
      const { head } = message;
      checkAction(rules, head);
      const tdt = rules.segment('carrier-code', head, 'TDT+20', 'the mode and the carrier');
      rules.value(
        'carrier-code',
        tdt,
        [5, 1],
        canada.AIR_CARRIER,
        (code) => code.length === 4 && canada.AIR_CARRIER_CODE.test(code),
      );
      canada.checkGroupIsUnmixed(rules, message, tdt?.at(3) === '1' ? 'marine cargo' : 'air cargo');
      const report = rules.segment('report-number', head, 'RFF+ABE', 'the supplementary reference number');
      rules.value(
        'carrier-code',
        report,
        [1, 2],
        `a number that begins with ${canada.AIR_CARRIER}`,
        canada.AIR_CARRIER_CODE,
      );
      canada.checkOncePerTransmission(rules, report, report?.at(1, 2), actionOf(head));
      if (actionOf(head) === 'cancel') return;
      rules.value(
        'air-waybill',
        rules.segment('air-waybill', head, 'DOC+741', 'the air waybill'),
        [2, 1],
        'its cargo control number',
      );
      checkParties(rules, head);
      rules.segment('description', head, 'GID', 'the goods');
      for (const goods of loops(head, 'GID'))
        rules.segment('description', goods, 'FTX+AAA', 'a description of the goods');
      for (const ftx of all(head, 'FTX', 'AAA'))
        rules.personal('description', ftx, [4, 1], canada.DESCRIPTION, () =>
          canada.isPlainDescription(freeTextOf(ftx) ?? ''),
        );
      for (const dgs of all(head, 'DGS'))
        rules.value(
          'dangerous-goods',
          dgs,
          [3, 1],
          'a dangerous goods code such as UN0327',
          canada.DANGEROUS_GOODS_CODE,
        );
    },
  },
};
