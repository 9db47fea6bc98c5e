/** Whether a QR code is meant as an RKSV receipt. The library judges whether it is one. */
export function isReceiptCode(text: string): boolean {
  return /^\s*_R\d+-/.test(text);
}
