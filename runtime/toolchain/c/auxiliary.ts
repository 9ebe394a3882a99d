// The names that projects give to what is not their library. A wrong guess costs only time: see `Selection.spare`.

const CHECKS =
  "(?:unit_?)?test(?:s|es|ing|suite)?|examples?|samples?|demos?|bench(?:mark)?s?|fuzz(?:ers?|ing)?";
const OTHERS = "docs?|tools?|programs?|apps?|cli|contrib|scripts|build|cmake|bindings?|python|java";
const FOREIGN = "gtest|gmock|googletest|catch2|ossfuzz|win32|windows|msvc";

const FOLDER = new RegExp(`(?:^|/)(?:(?:[^/]*[-_])?(?:${CHECKS})|${OTHERS}|${FOREIGN})/`, "i");
const FILE = new RegExp(`(?:^|[-_./])(?:${CHECKS})\\d*\\.\\w+$|(?:^|/)(?:${CHECKS})[-_][^/]*$`, "i");

export const isAuxiliary = (path: string): boolean => FOLDER.test(path) || FILE.test(path);
