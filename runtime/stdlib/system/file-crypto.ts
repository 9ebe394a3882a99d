// The format KUJOAEAD1 is a header (magic, nonce prefix, chunk size) and then frames (kind, counter, length,
// AES-256-GCM ciphertext). The last frame is empty, so a file that was cut short does not pass.
import { fail } from "../../syntax/errors.js";
import { native, type Builtin } from "../../values/builtin.js";
import { Dict } from "../../values/dict.js";
import type { Vm } from "../../values/vm.js";
import { aesPackage } from "../crypto/aes.js";
import { hex, legacy, sha2, sha256, type Hasher } from "../crypto/hashes.js";
import { inRange } from "../support/arguments.js";
import { foresee } from "../support/foresee.js";
import { Draft } from "./draft.js";
import { isTaken, READS, withFile, explaining, WRITES, type MeteredFile } from "./file-access.js";
import { lossyText, toBytes } from "../support/utf8.js";

const FORMAT = "KUJOAEAD1";
const HEADER_BYTES = 21;
const FRAME_BYTES = 9;
const TAG_BYTES = 16;
const [LAST_FRAME, DATA_FRAME] = [0, 1];
const [MIN_CHUNK, MAX_CHUNK] = [4096, 16 * 1024 * 1024];
const BYTES_PER_MS = 100_000;
const CIPHER = { ...WRITES, needs: [aesPackage, sha2] };

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function hashFile(vm: Vm, builtin: string, path: string, hasher: Hasher): string {
  withFile(vm, builtin, path, "read", `Failed to read file '${path}'`, (file) =>
    file.scan((chunk) => hasher.update(chunk)),
  );
  return hex(hasher.digest());
}

function frameCipher(
  key: Uint8Array,
  header: Uint8Array,
  frame: Uint8Array,
): ReturnType<typeof aesPackage.exports.gcm> {
  const nonce = Uint8Array.of(...header.subarray(9, 17), ...frame.subarray(1, 5));
  return aesPackage.exports.gcm(key, nonce, Uint8Array.of(...header, ...frame));
}

function encrypt(vm: Vm, input: MeteredFile, output: MeteredFile, key: Uint8Array, chunkSize: number): Dict {
  const header = new Uint8Array(HEADER_BYTES);
  header.set(toBytes(FORMAT));
  crypto.getRandomValues(header.subarray(9, 17));
  viewOf(header).setUint32(17, chunkSize);
  output.write(header);
  const hasher = sha2.exports.sha256.create();
  for (let chunks = 0, size = 0; ; chunks++) {
    const plain = input.readChunk(chunkSize);
    foresee(plain.length / BYTES_PER_MS, vm);
    const frame = Uint8Array.of(plain.length > 0 ? DATA_FRAME : LAST_FRAME, 0, 0, 0, 0, 0, 0, 0, 0);
    viewOf(frame).setUint32(1, chunks);
    viewOf(frame).setUint32(5, plain.length);
    output.write(frame);
    output.write(frameCipher(key, header, frame).encrypt(plain));
    hasher.update(plain);
    size += plain.length;
    if (plain.length > 0) continue;
    const written = HEADER_BYTES + size + (chunks + 1) * (FRAME_BYTES + TAG_BYTES);
    return report(chunkSize, chunks, hasher, { bytes_in: size, bytes_out: written });
  }
}

function decrypt(vm: Vm, input: MeteredFile, output: MeteredFile, key: Uint8Array): Dict {
  const exactly = (size: number, problem: string): Uint8Array => {
    const bytes = input.read(size);
    return bytes.length === size ? bytes : fail("INVALID_DATA", problem);
  };
  const header = exactly(HEADER_BYTES, "Invalid or truncated stream AEAD header");
  if (lossyText(header.subarray(0, 9)) !== FORMAT) fail("INVALID_DATA", "Invalid stream AEAD magic");
  const chunkSize = viewOf(header).getUint32(17);
  if (chunkSize < MIN_CHUNK || chunkSize > MAX_CHUNK) fail("INVALID_DATA", "Invalid stream AEAD chunk size");
  const hasher = sha2.exports.sha256.create();
  for (let chunks = 0, size = 0; ; chunks++) {
    const frame = exactly(FRAME_BYTES, "Truncated stream AEAD input before authenticated final frame");
    const [counter, length] = [viewOf(frame).getUint32(1), viewOf(frame).getUint32(5)];
    if (counter !== chunks)
      fail("INVALID_DATA", `Invalid stream AEAD frame order: expected ${chunks}, got ${counter}`);
    if (length > chunkSize) fail("INVALID_DATA", "Stream AEAD frame exceeds declared chunk size");
    const sealed = exactly(length + TAG_BYTES, "Truncated stream AEAD frame ciphertext");
    foresee(length / BYTES_PER_MS, vm);
    let plain: Uint8Array;
    try {
      plain = frameCipher(key, header, frame).decrypt(sealed);
    } catch {
      fail("INVALID_DATA", `Stream AEAD authentication failed at frame ${counter}`);
    }
    output.write(plain);
    hasher.update(plain);
    size += length;
    if (frame[0] !== LAST_FRAME) continue;
    if (input.readChunk(1).length > 0) fail("INVALID_DATA", "Trailing bytes after stream AEAD final frame");
    return report(chunkSize, chunks, hasher, { bytes_out: size });
  }
}

function report(chunkSize: number, chunks: number, hasher: Hasher, sizes: Record<string, number>): Dict {
  return Dict.of({
    ok: true,
    format: FORMAT,
    chunk_size: chunkSize,
    chunks,
    plaintext_sha256: hex(hasher.digest()),
    ...sizes,
  });
}

/** The output appears only if all of the work succeeds. */
function convert(
  vm: Vm,
  builtin: string,
  from: string,
  to: string,
  work: (input: MeteredFile, output: MeteredFile) => Dict,
): Dict {
  if (isTaken(vm, builtin, to)) fail("IO", `stream AEAD output already exists: ${to}`);
  return withFile(vm, builtin, from, "read", `Cannot open stream AEAD input '${from}'`, (input) =>
    explaining(`Cannot create stream AEAD output '${to}'`, () =>
      new Draft(vm, builtin, to).complete(false, (output) => work(input, output)),
    ),
  );
}

export const fileCryptoBuiltins: readonly Builtin[] = [
  native(
    "sha256_file(path: string) -> string",
    "The SHA-256 digest of a file in hexadecimal.",
    (path, vm) => hashFile(vm, "sha256_file", path, sha2.exports.sha256.create()),
    { ...READS, needs: [sha2] },
  ),
  native(
    "md5_file(path: string) -> string",
    "The MD5 digest of a file in hexadecimal.",
    (path, vm) => hashFile(vm, "md5_file", path, legacy.exports.md5.create()),
    { ...READS, needs: [legacy] },
  ),
  native(
    "aes_encrypt_file_stream(input: string, output: string, key: string, chunk_size: int) -> dict",
    "Encrypts a file of any size into a new one with AES-256-GCM, and returns a report. It also needs `fs-read`.",
    (from, to, key, chunkSize, vm) => {
      inRange("aes_encrypt_file_stream: chunk size", chunkSize, MIN_CHUNK, MAX_CHUNK);
      return convert(vm, "aes_encrypt_file_stream", from, to, (input, output) =>
        encrypt(vm, input, output, sha256(key), chunkSize),
      );
    },
    CIPHER,
  ),
  native(
    "aes_decrypt_file_stream(input: string, output: string, key: string) -> dict",
    "Reverses `aes_encrypt_file_stream`. A wrong key or a changed file is an error, and leaves no output.",
    (from, to, key, vm) =>
      convert(vm, "aes_decrypt_file_stream", from, to, (input, output) =>
        decrypt(vm, input, output, sha256(key)),
      ),
    CIPHER,
  ),
];
