// What only a module with debug information needs.
export { LineTable } from "../binary/line-table.js";
export { guardNullPointers } from "./null-guard.js";
