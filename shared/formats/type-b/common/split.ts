/** `text.split(character)`, which for a short line spends most of its time on the way into the engine's native code. */
function splitAt(text: string, character: string): [string, ...string[]] {
  let at = text.indexOf(character);
  if (at < 0) return [text];
  const values: [string, ...string[]] = [text.slice(0, at)];
  while (at >= 0) {
    const from = at + 1;
    at = text.indexOf(character, from);
    values.push(text.slice(from, at < 0 ? text.length : at));
  }
  return values;
}

export const splitAtSlashes = (text: string): [string, ...string[]] => splitAt(text, '/');

export const words = (text: string): string[] => (text.includes('  ') ? text.split(/ +/) : splitAt(text, ' '));
