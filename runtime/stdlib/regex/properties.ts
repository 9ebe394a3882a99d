// The names in `\p{...}`. A pattern may write them in any case and with any gaps; JavaScript has one spelling.
import { fail } from "../../syntax/errors.js";
import { InvalidPattern } from "./tree.js";

/** Unicode's names that are neither one capitalised word nor all capitals. An alias has its name after `=`. */
const IRREGULAR = `ASCII_Hex_Digit Anatolian_Hieroglyphs Bassa_Vah Bidi_Control Bidi_Mirrored Canadian_Aboriginal
  Case_Ignorable Cased_Letter Caucasian_Albanian Changes_When_Casefolded Changes_When_Casemapped
  Changes_When_Lowercased Changes_When_Titlecased Changes_When_Uppercased Close_Punctuation
  Connector_Punctuation Currency_Symbol Cypro_Minoan Dash_Punctuation Decimal_Number
  Default_Ignorable_Code_Point Dives_Akuru Egyptian_Hieroglyphs Emoji_Component Emoji_Modifier
  Emoji_Modifier_Base Emoji_Presentation Enclosing_Mark Extended_Pictographic Final_Punctuation
  Grapheme_Base Grapheme_Extend Gunjala_Gondi Gurung_Khema Hanifi_Rohingya Hex_Digit IDS_Binary_Operator
  IDS_Trinary_Operator ID_Continue ID_Start Imperial_Aramaic Initial_Punctuation Inscriptional_Pahlavi
  Inscriptional_Parthian Join_Control Kayah_Li Khitan_Small_Script Kirat_Rai Letter_Number Line_Separator
  Linear_A Linear_B Logical_Order_Exception Lowercase_Letter Masaram_Gondi Math_Symbol Meetei_Mayek
  Mende_Kikakui Meroitic_Cursive Meroitic_Hieroglyphs Modifier_Letter Modifier_Symbol Nag_Mundari
  New_Tai_Lue Noncharacter_Code_Point Nonspacing_Mark Nyiakeng_Puachue_Hmong Ol_Chiki Ol_Onal
  Old_Hungarian Old_Italic Old_North_Arabian Old_Permic Old_Persian Old_Sogdian Old_South_Arabian
  Old_Turkic Old_Uyghur Open_Punctuation Other_Letter Other_Number Other_Punctuation Other_Symbol
  Pahawh_Hmong Paragraph_Separator Pattern_Syntax Pattern_White_Space Pau_Cin_Hau Phags_Pa Private_Use
  Psalter_Pahlavi Quotation_Mark Regional_Indicator Sentence_Terminal SignWriting Soft_Dotted Sora_Sompeng
  Space_Separator Spacing_Mark Syloti_Nagri Tai_Le Tai_Tham Tai_Viet Terminal_Punctuation Titlecase_Letter
  Tulu_Tigalari Unified_Ideograph Uppercase_Letter Variation_Selector Warang_Citi White_Space XID_Continue
  XID_Start Zanabazar_Square ahex=ASCII_Hex_Digit bidic=Bidi_Control bidim=Bidi_Mirrored
  combiningmark=Mark ebase=Emoji_Modifier_Base ecomp=Emoji_Component emod=Emoji_Modifier
  epres=Emoji_Presentation extpict=Extended_Pictographic grbase=Grapheme_Base grext=Grapheme_Extend
  joinc=Join_Control nchar=Noncharacter_Code_Point patsyn=Pattern_Syntax patws=Pattern_White_Space
  qmark=Quotation_Mark sterm=Sentence_Terminal uideo=Unified_Ideograph wspace=White_Space`;

/** Properties that Unicode has and JavaScript lacks. */
const LACKING = `age gcb graphemeclusterbreak wb wordbreak sb sentencebreak graphemelink grlink hyphen
  idcompatmathcontinue idcompatmathstart idsu idsunaryoperator mcm modifiercombiningmark pcm
  prependedconcatenationmark oalpha otheralphabetic odi otherdefaultignorablecodepoint ogrext othergraphemeextend
  oidc otheridcontinue oids otheridstart olower otherlowercase omath othermath oupper otheruppercase`;

/** How JavaScript begins each property that takes a value. */
const PREFIXES = new Map([
  ["gc", "gc="],
  ["generalcategory", "gc="],
  ["sc", "sc="],
  ["script", "sc="],
  ["scx", "scx="],
  ["scriptextensions", "scx="],
]);

function loosely(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, "");
}

let irregular: Map<string, string> | undefined;

function spellings(loose: string): string[] {
  irregular ??= new Map(
    IRREGULAR.split(/\s+/).map((entry) => {
      const [alias, name = alias] = entry.split("=");
      return [loosely(alias), name];
    }),
  );
  return [irregular.get(loose) ?? loose.charAt(0).toUpperCase() + loose.slice(1), loose.toUpperCase(), loose];
}

function isKnown(name: string): boolean {
  try {
    return Boolean(new RegExp(`\\p{${name}}`, "u"));
  } catch {
    return false;
  }
}

/** JavaScript's name for a category, a script or a binary property, or with `key` for that property's value. */
export function propertyName(written: string, key?: string): string {
  const loose = loosely(written).replace(/^is(?!c$)/, "");
  if (LACKING.split(/\s+/).includes(key === undefined ? loose : loosely(key))) {
    fail(
      "OPERATION_NOT_SUPPORTED",
      `The Unicode property '${key ?? written}' in a regular expression is not supported`,
    );
  }
  const prefix = key === undefined ? undefined : PREFIXES.get(loosely(key));
  if (!/^[a-z]+$/.test(loose) || (key !== undefined && !prefix)) throw new InvalidPattern();
  // JavaScript counts these three as properties of their own, and not as categories.
  const prefixes = !prefix
    ? ["", "sc="]
    : prefix === "gc=" && /^(?:any|ascii|assigned)$/.test(loose)
      ? [""]
      : [prefix];
  const name = prefixes
    .flatMap((start) => spellings(loose).map((spelling) => start + spelling))
    .find(isKnown);
  if (name === undefined) throw new InvalidPattern();
  return name;
}
