/** Memory that does not hold what the ABI says it should. The message is a noun phrase. */
export class CellError extends Error {}
