// The fixed numbers of the module ABI. docs/abi.md explains them.

export const ABI_VERSION = 1;

export enum Tag {
  NULL = 0,
  BOOL = 1,
  INT = 2,
  FLOAT = 3,
  STRING = 4,
  BYTES = 5,
  ARRAY = 6,
  DICT = 7,
  STRUCT = 8,
  VARIANT = 9,
  ERROR = 10,
  OBJECT = 11,
  REF = 12,
  INTS = 13,
  FLOATS = 14,
  /** Only as the whole result of a call. */
  REJECTED = 15,
}

export const CELL_BYTES = 16;
export const CELL_ALIGNMENT = 8;

/** The most that one value may take as cells and their contents, counting each shared part every time. */
export const MAX_VALUE_BYTES = 256 * 1024 * 1024;
export const MAX_NESTING = 2000;
