import { maskAcross, maskValue } from '../../kit/cards.ts';
import type { Element } from './spelling.ts';

/** Applies `change` to the components of each occurrence of an element. */
export function mapComponents(element: Element, change: (components: string[]) => string[]): Element {
  const changed = (occurrence: string | string[]): string | string[] =>
    typeof occurrence === 'string' ? (change([occurrence])[0] ?? '') : change(occurrence);
  if (typeof element === 'string' || Array.isArray(element)) return changed(element);
  return 'repeats' in element ? { repeats: element.repeats.map(changed) } : element;
}

const maskEach = (components: string[]): string[] => components.map(maskValue);
export const maskApart = (element: Element): Element => mapComponents(element, maskEach);

function piecesOf(element: Element): string[] {
  if (typeof element === 'string') return [element];
  return Array.isArray(element) ? element : 'repeats' in element ? element.repeats.flat() : [];
}

/** Masks a segment whose free text begins at element `from`, and may come from `before` and go on in `after`. */
export function maskFreeText(elements: Element[], from: number, before: Element[], after: Element[]): Element[] {
  const textOf = (segment: Element[]): string[] => segment.slice(from - 1).flatMap(piecesOf);
  const earlier = textOf(before);
  const masked = maskAcross([...earlier, ...textOf(elements), ...textOf(after)]);
  let at = earlier.length;
  const taken = (components: string[]): string[] => components.map(() => masked[at++] ?? '');
  return elements.map((element, i) => (i < from - 1 ? maskApart(element) : mapComponents(element, taken)));
}
