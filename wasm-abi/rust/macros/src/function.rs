//! The entries of the mapping's `functions`.

use crate::item::{members, Item};
use crate::tokens::{
    about, code, detached, find, inside, is, one, script_name, split_at_commas, text, Refusal,
};
use proc_macro::{Delimiter, TokenStream, TokenTree};

struct Function {
    name: String,
    /// The name of its entry, which a stack shows even when the function itself is inlined.
    frame: TokenStream,
    kind: Option<&'static str>,
    doc: TokenStream,
    /// The name and the type of each.
    parameters: Vec<(String, TokenStream)>,
    result: TokenStream,
    /// An expression in which the arguments are `argument_0`, `argument_1`, ...
    body: TokenStream,
}

impl Function {
    /// The statement that adds it to the mapping.
    fn register(self, conditions: TokenStream) -> TokenStream {
        let each = |template| -> TokenStream {
            let fill = |(index, (name, of)): (usize, &(String, TokenStream))| {
                about(of, code(template, &[text(name), of.clone(), argument(index)]))
            };
            self.parameters.iter().enumerate().map(fill).collect()
        };
        let finishing =
            |template| about(&self.result, code(template, &[self.result.clone(), self.body.clone()]));
        let kind = self.kind.map_or_else(|| code("None", &[]), |kind| code("Some($0)", &[text(kind)]));
        code(
            "$0 {
                mapping.function(
                    ($1, ::core::option::Option::$2, &[$3]),
                    &[$4],
                    $5,
                    {
                        fn $8(mut call: ::scruff::glue::Call)
                            -> ::scruff::Result<::scruff::glue::Cell, ::scruff::glue::Misfit> { $6 $7 }
                        $8
                    },
                );
            }",
            &[
                conditions,
                text(&self.name),
                kind,
                self.doc.clone(),
                each("($0, <$1 as ::scruff::glue::Parameter>::form()),"),
                finishing("<$0 as ::scruff::ToScript>::type_name()"),
                each("let $2 = call.argument::<$1>($0)?;"),
                finishing("let result: $0 = $1; call.finish::<$0>(result)"),
                self.frame.clone(),
            ],
        )
    }
}

fn argument(index: usize) -> TokenStream {
    code(&format!("argument_{index}"), &[])
}

/// The parameter list of a function, and the type of its result.
fn outline<'a>(item: &Item, after_fn: &'a [TokenTree]) -> Result<(Vec<Item>, &'a [TokenTree]), Refusal> {
    let name = &after_fn[0];
    let refuse = |reason: &str| Refusal(name.span(), format!("Scripts cannot call `{name}`, {reason}"));
    let mut qualifiers = item.rest.iter().take_while(|word| !is(word, "fn"));
    if let Some(word) = qualifiers.find(|word| is(word, "async") || is(word, "unsafe")) {
        return Err(refuse(&format!("which is {word}")));
    }
    let at = find(after_fn, |token| inside(token, Delimiter::Parenthesis).is_some());
    let at = at.ok_or_else(|| refuse("which has no parameter list"))?;
    let generics = after_fn.get(2..at.saturating_sub(1)).unwrap_or_default();
    if split_at_commas(generics.iter().cloned().collect()).iter().any(|generic| !is(&generic[0], "'")) {
        return Err(refuse("which is generic; take a scruff::Value instead"));
    }
    let parameters = members(inside(&after_fn[at], Delimiter::Parenthesis).unwrap_or_default());
    let after = &after_fn[at + 1..after_fn.len() - 1];
    let result = after[..find(after, |token| is(token, "where")).unwrap_or(after.len())].get(2..);
    let result = result.unwrap_or_default();
    if parameters.iter().flat_map(|parameter| &parameter.rest).chain(result).any(|token| is(token, "impl")) {
        return Err(refuse("which has an `impl` type; name the type, or take a scruff::Func for a function"));
    }
    if parameters.iter().flat_map(|parameter| &parameter.rest).any(|token| is(token, "static")) {
        return Err(refuse("which takes a `'static` borrow; an argument lasts only for the call"));
    }
    Ok((parameters, result))
}

/// A parameter's name, type, and the expression that passes it.
fn parameter(
    index: usize,
    tokens: &[TokenTree],
    owner: Option<&TokenTree>,
) -> (String, TokenStream, TokenStream) {
    let is_colon = |at: usize| tokens.get(at).map_or(false, |token| is(token, ":"));
    // A pattern may hold a path.
    let colon = (1..tokens.len()).find(|&at| is_colon(at) && !is_colon(at - 1) && !is_colon(at + 1));
    let (pattern, of) = colon.map_or((tokens, None), |at| (&tokens[..at], Some(&tokens[at + 1..])));
    let name = match pattern.last() {
        Some(name @ TokenTree::Ident(_)) if !is(name, "_") => script_name(name),
        _ => format!("argument{}", index + 1),
    };
    let owner_type = owner.cloned().map(one).unwrap_or_default();
    match of {
        Some(of) => (name, detached(of, owner), argument(index)),
        None if is(&pattern[0], "&") => (
            name,
            code("$0 $1", &[detached(&pattern[..pattern.len() - 1], None), owner_type]),
            argument(index),
        ),
        None => (name, code("::scruff::Object<$0>", &[owner_type]), code("call.use_up(argument_0)?", &[])),
    }
}

/// A free function, or one in the `impl` of `owner`, whose doc comment a constructor falls back on.
pub fn function(item: &Item, owner: Option<(&TokenTree, &Item)>) -> Result<TokenStream, Refusal> {
    let after_fn = item.after("fn").unwrap_or_default();
    let (listed, result) = outline(item, after_fn)?;
    let owner_name = owner.map(|(name, _)| name);
    let mut parameters = Vec::new();
    let mut arguments = TokenStream::new();
    for (index, Item { rest, .. }) in listed.iter().enumerate() {
        let (name, of, passed) = parameter(index, rest, owner_name);
        let takes_rest = rest.windows(2).any(|pair| is(&pair[0], "Rest") && is(&pair[1], "<"));
        if takes_rest && index + 1 < listed.len() {
            return Err(Refusal(rest[0].span(), format!("`{name}` takes the rest, so it must be last")));
        }
        parameters.push((name, of));
        arguments.extend(code("$0,", &[passed]));
    }

    let own_name = script_name(&after_fn[0]);
    let is_method = parameters.first().map_or(false, |(name, _)| name == "self");
    let (name, kind, doc) = match owner {
        None => (own_name, None, item.doc()),
        Some((owner, definition)) if own_name == "new" && !is_method => {
            (script_name(owner), None, if item.doc().is_empty() { definition.doc() } else { item.doc() })
        }
        Some((owner, _)) => {
            (format!("{}.{own_name}", script_name(owner)), (!is_method).then(|| "static"), item.doc())
        }
    };
    let scope = owner_name.map_or_else(|| code("self", &[]), |name| one(name.clone()));
    let body = code("$0::$1($2)", &[scope, one(after_fn[0].clone()), arguments]);
    let gives_nothing = result.is_empty() || is(&result[0], "!");
    let result = if gives_nothing { code("()", &[]) } else { detached(result, owner_name) };
    Ok(Function { name, frame: one(after_fn[0].clone()), kind, doc, parameters, result, body }
        .register(item.conditions()))
}

/// The getter and the setter of an object's `pub` field.
pub fn accessors(owner: &TokenTree, field: &Item) -> TokenStream {
    let (name, of) = field.as_field();
    let parts = [one(owner.clone()), name, detached(of, Some(owner))];
    let accessor = |kind, parameters: &[(&str, &str)], result, body| {
        let function = Function {
            name: format!("{}.{}", script_name(owner), script_name(&field.rest[0])),
            frame: parts[1].clone(),
            kind: Some(kind),
            doc: field.doc(),
            parameters: parameters.iter().map(|&(name, of)| (name.into(), code(of, &parts))).collect(),
            result: code(result, &parts),
            body: code(body, &parts),
        };
        function.register(field.conditions())
    };
    let getter = accessor("getter", &[("self", "&$0")], "&$2", "&argument_0.$1");
    let setter =
        accessor("setter", &[("self", "&mut $0"), ("value", "$2")], "()", "argument_0.$1 = argument_1");
    code("$0 $1", &[getter, setter])
}
