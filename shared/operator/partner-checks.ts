// Settings that the schema allows, and that still cannot work.
import type { Expected, PartnerSettings } from '../../events/partner.ts';
import { RFC_4716 } from '../../events/ssh-keys.ts';
import { codePageOf, unknownCodePage } from '../reading/code-pages.ts';

export interface Doubts {
  /** The settings must not be saved. */
  refusals: string[];
  warnings: string[];
}

/** An id cannot be changed later, so this is said at once. The embedded SFTP server takes any id. */
function loginProblem({ id }: PartnerSettings): string | undefined {
  if (id === 'root') return 'Transfer Family refuses the user name root, so this partner cannot log in on AWS';
  return id.length < 3
    ? `Transfer Family refuses a user name of fewer than three characters, so ${id} cannot log in on AWS`
    : undefined;
}

export async function doubtsAbout(settings: PartnerSettings, isDeployed: boolean): Promise<Doubts> {
  const { sshKeys, passwordLogin, formats, layouts = [], expected, guide, settlement, encoding } = settings;
  const doubts: Doubts = { refusals: [], warnings: [] };
  const login = loginProblem(settings);
  if (login && isDeployed && (sshKeys.length > 0 || passwordLogin))
    doubts.refusals.push(`${login}. Choose a longer id`);
  else if (login) doubts.warnings.push(login);
  if (encoding !== undefined && !(await codePageOf(encoding))) doubts.refusals.push(unknownCodePage(encoding));

  const allows = (format: string): boolean => formats.length === 0 || formats.some((one) => one === format);
  const canCome = ({ format, layout }: Expected): boolean =>
    format === 'layout' ? layouts.some((id) => id === (layout ?? id)) : !layout && allows(format);
  for (const { format, layout, by } of expected.filter((one) => !canCome(one)))
    doubts.warnings.push(
      `The deadline of ${by} for ${layout ?? format} can never be met, because the partner may not send that format. Allow the format or remove the deadline`,
    );
  if (guide && !allows('edifact') && !allows('x12'))
    doubts.warnings.push(`The guide ${guide} has no effect, because the partner may send neither edifact nor x12`);
  const settled = [
    settlement?.cash && 'iata-hot',
    settlement && settlement.cards !== 'none' && `iata-${settlement.cards}`,
  ];
  for (const format of new Set(settled))
    if (format && !allows(format))
      doubts.warnings.push(`Settlement takes payments from ${format}, which the partner may not send`);
  return doubts;
}

/** Each key in a text of public keys, such as `authorized_keys`. One in the form of RFC 4716 takes several lines. */
export function sshKeysIn(text: string): string[] {
  const lines = text.replace(RFC_4716, '').split(/[\r\n]+/);
  return [...(text.match(RFC_4716) ?? []), ...lines.filter((line) => /^\s*[^#\s]/.test(line))];
}
