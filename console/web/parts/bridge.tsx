import type { JSX } from 'preact';
import type { Bridge } from '../../../shared/tickets/reconcile/bridge.ts';
import { OUTCOME_WORDS } from '../../../shared/tickets/reconcile/words.ts';
import { money, number } from '../words.ts';

/** A waterfall from the left total to the right one. Floating point only places the bars; the figures are exact. */
export function BridgeChart({ bridge: { currency, left, steps, right } }: { bridge: Bridge }): JSX.Element {
  const levels = [Number(left)];
  for (const { amount } of steps) levels.push((levels.at(-1) as number) + Number(amount));
  const [lowest, highest] = [Math.min(...levels), Math.max(...levels)];
  // The steps are small beside the totals, so the axis begins near them, and the totals' bars fade in to show it.
  const room = (highest - lowest) / 3 || Math.abs(lowest) || 1;
  const start = lowest - room;
  const at = (level: number): number => (100 * (level - start)) / (highest - start);

  const row = (name: string, count: string, figure: string, from: number, to: number, kind: string): JSX.Element => (
    <tr key={name} class={kind === 'total' ? 'sum' : undefined}>
      <th scope="row">{name}</th>
      <td class="right muted">{count}</td>
      <td class="track">
        <i
          class={kind}
          style={{ marginLeft: `${at(Math.min(from, to))}%`, width: `${Math.abs(at(to) - at(from))}%` }}
        />
      </td>
      <td class="right nowrap">{figure}</td>
    </tr>
  );
  return (
    <table class="bridge">
      <tbody>
        {row('Left', '', money({ amount: left, currency }), start, Number(left), 'total')}
        {steps.map(({ outcome, count, amount }, i) =>
          row(
            OUTCOME_WORDS[outcome],
            number(count),
            `${Number(amount) > 0 ? '+' : ''}${money({ amount })}`,
            levels[i] as number,
            levels[i + 1] as number,
            ['matched', 'memo', 'not-due'].includes(outcome) ? 'explained' : 'finding',
          ),
        )}
        {row('Right', '', money({ amount: right, currency }), start, Number(right), 'total')}
      </tbody>
    </table>
  );
}
