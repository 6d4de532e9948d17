import type { Issue } from '../../../../events/event.ts';
import type { IssueCode } from '../../../../events/issue-codes.ts';
import type { Places, ReadOptions } from '../../kit/format.ts';
import { error } from '../../kit/issues.ts';
import type { Fault, FaultKind, Reporter } from './faults.ts';
import type { Segment } from './segment.ts';

/** A fault as an acknowledgement names it. `position` counts the message's segments from 1. */
export interface NamedFault {
  kind: FaultKind;
  tag: string;
  position: number;
  element?: number;
  component?: number;
}

export interface FindingsState {
  faults: { issue: Issue; named: NamedFault }[];
  /** The warnings that every event of the message carries. */
  shared: Issue[];
}

const ISSUES_PER_CODE = 20;

const hasRoom = (list: readonly Issue[], code: IssueCode): boolean =>
  list.length < ISSUES_PER_CODE || list.filter((entry) => entry.code === code).length < ISSUES_PER_CODE;

export function toIssue({ code, message, segment, element, component, rule }: Fault): Issue {
  const issue = error(code, message, segment.locate(element, component));
  return rule ? { ...issue, rule } : issue;
}

/** What is wrong with one message. */
export class Findings implements Reporter, FindingsState {
  readonly places: Places | undefined;
  readonly faults: FindingsState['faults'];
  readonly shared: Issue[];
  /** Where warnings go: to the whole message, to a context or to a unit. */
  current: Issue[];
  /** The element of the latest finding. */
  blamed: number | undefined = undefined;
  private readonly isStrict: boolean;
  private readonly opening: Segment;

  constructor({ places, validate }: ReadOptions, opening: Segment, state?: FindingsState) {
    this.places = places;
    this.isStrict = validate === true;
    this.opening = opening;
    this.faults = state?.faults.slice() ?? [];
    this.shared = state?.shared.slice() ?? [];
    this.current = this.shared;
  }

  snapshot(): FindingsState {
    return { faults: this.faults.slice(), shared: this.shared.slice() };
  }

  warn(code: IssueCode, message: string, segment: Segment, element?: number, component?: number, rule?: string): void {
    this.blamed = element;
    if (hasRoom(this.current, code))
      this.current.push({ code, severity: 'warning', message, location: segment.locate(element, component), rule });
  }

  reject(fault: Fault): void {
    const { code, kind, segment, element, component, missing } = fault;
    this.blamed = element;
    const issues = this.faults.map(({ issue }) => issue);
    if (!hasRoom(issues, code)) return;
    const position = segment.number - this.opening.number + 1;
    const named = { kind, tag: missing ?? segment.tag.slice(0, 3), position, element, component };
    this.faults.push({ issue: toIssue(fault), named });
  }

  broken(fault: Fault): void {
    if (this.isStrict) this.reject(fault);
    else this.warn(fault.code, fault.message, fault.segment, fault.element, fault.component, fault.rule);
  }
}
