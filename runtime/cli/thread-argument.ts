/** A script's thread runs the command line's own file with this argument, which no shell can pass. */
export const THREAD_ARGUMENT = "\0thread";
