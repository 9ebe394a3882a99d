// The fixed numbers of the module ABI. docs/abi.md explains them.

export const ABI_VERSION = 1;

export const Tag = {
  NULL: 0,
  BOOL: 1,
  INT: 2,
  FLOAT: 3,
  STRING: 4,
  BYTES: 5,
  ARRAY: 6,
  DICT: 7,
  STRUCT: 8,
  VARIANT: 9,
  ERROR: 10,
  OBJECT: 11,
  REF: 12,
  INTS: 13,
  FLOATS: 14,
} as const;

export const CELL_BYTES = 16;
export const CELL_ALIGNMENT = 8;
/** Offsets in a cell, after the tag at 0. An i64 or f64 lies at PTR, and covers AUX too. */
export const LEN = 4;
export const PTR = 8;
export const AUX = 12;
