const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Bytes that are not UTF-8 become U+FFFD. A byte-order mark is kept, as it is by `decodeUtf8`. */
export function lossyText(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}
