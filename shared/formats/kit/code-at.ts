/**
 * Where strings of every inner kind come by, `text.charCodeAt` is looked up anew at each call. This is not.
 * One call past the end of a text slows it down for every caller.
 */
export const codeAt = (text: string, at: number): number => String.prototype.charCodeAt.call(text, at);
