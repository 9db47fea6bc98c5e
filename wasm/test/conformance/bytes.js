// The vectors' spellings of bytes. Null stays null.

export const fromHex = (text) =>
  text === null ? null : Uint8Array.from(text.match(/../g) ?? [], (pair) => parseInt(pair, 16));
export const toHex = (bytes) => bytes && Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
export const fromBase64 = (text) =>
  text === null ? null : Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
export const toBase64 = (bytes) => bytes && btoa(String.fromCharCode(...bytes));
