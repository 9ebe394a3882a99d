// Everything that generated code names, besides its table. It uses none of JavaScript's globals.
import { getItem, ownField, ownItem, setField, setItem } from "../../values/access.js";
import { Callable } from "../../values/callable.js";
import { own, pin, share, unpin } from "../../values/container.js";
import { Dict } from "../../values/dict.js";
import { display } from "../../values/display.js";
import { floatsEqual } from "../../values/equality.js";
import { List } from "../../values/list.js";
import { float, isSmallInt, toDouble } from "../../values/numbers.js";
import {
  arithmetic,
  compare,
  divisionByZero,
  floatOperand,
  isEqual,
  negate,
  not,
} from "../../values/operators.js";
import { concat } from "../../values/text.js";
import { isTruthy } from "../../values/types.js";
import { Variant } from "../../values/variant.js";
import { Cell } from "../cell.js";
import { Closure } from "../closure.js";
import { iterate } from "../iteration.js";
import { awaiting } from "../scheduler.js";
import { kindOf, numberOf } from "../split.js";

export const support = {
  ...{ Callable, Cell, Closure, Dict, List, Variant },
  ...{ getItem, ownField, ownItem, setField, setItem, own, pin, share, unpin },
  ...{
    arithmetic,
    compare,
    concat,
    display,
    divisionByZero,
    floatOperand,
    floatsEqual,
    isEqual,
    negate,
    not,
  },
  ...{ awaiting, float, isTruthy, iterate, kindOf, numberOf, toDouble },
  S: isSmallInt,
  trunc: Math.trunc,
};
