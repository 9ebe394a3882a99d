//! Taking tokens apart and putting them together.

use proc_macro::{Delimiter, Group, Ident, Literal, Spacing, Span, TokenStream, TokenTree};

/// Why something cannot be offered to scripts.
pub struct Refusal(pub Span, pub String);

impl Refusal {
    pub fn report(self) -> TokenStream {
        let call = code("::core::compile_error! { $0 }", &[text(&self.1)]);
        placed(call, self.0)
    }
}

/// The same tokens, for which the compiler will blame this place.
fn placed(tokens: TokenStream, span: Span) -> TokenStream {
    let place = |mut token: TokenTree| {
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), placed(group.stream(), span)).into();
        }
        token.set_span(token.span().located_at(span));
        token
    };
    tokens.into_iter().map(place).collect()
}

/// Code that compiles only if a type can cross, placed at that type.
pub fn about(of: &TokenStream, code: TokenStream) -> TokenStream {
    placed(code, of.clone().into_iter().next().map_or_else(Span::call_site, |first| first.span()))
}

/// The templates' variables get a prefix, since Rust would take them for an author's constant of that name.
const LOCALS: [&str; 8] = ["call", "cell", "fields", "mapping", "reader", "result", "values", "writer"];

/// Parses a template, and puts the parts, with their own places in the source, where it has `$0`, `$1`, ...
pub fn code(template: &str, parts: &[TokenStream]) -> TokenStream {
    fn fill(template: TokenStream, parts: &[TokenStream]) -> TokenStream {
        let mut filled = TokenStream::new();
        let mut tokens = template.into_iter();
        while let Some(token) = tokens.next() {
            filled.extend(match &token {
                TokenTree::Group(group) => one(Group::new(group.delimiter(), fill(group.stream(), parts))),
                _ if is(&token, "$") => {
                    let index = tokens.next().and_then(|index| index.to_string().parse::<usize>().ok());
                    parts[index.expect("a number follows $")].clone()
                }
                _ if LOCALS.iter().any(|local| is(&token, local)) => {
                    one(Ident::new(&format!("__{token}"), token.span()))
                }
                _ => one(token),
            });
        }
        filled
    }
    fill(template.parse().expect("a template is made of tokens"), parts)
}

pub fn one(token: impl Into<TokenTree>) -> TokenStream {
    token.into().into()
}

pub fn stream(tokens: &[TokenTree]) -> TokenStream {
    tokens.iter().cloned().collect()
}

pub fn text(text: &str) -> TokenStream {
    one(Literal::string(text))
}

/// What a script calls it.
pub fn script_name(name: &TokenTree) -> String {
    name.to_string().trim_start_matches("r#").into()
}

/// Whether it is this word or mark.
pub fn is(token: &TokenTree, spelling: &str) -> bool {
    matches!(token, TokenTree::Ident(_) | TokenTree::Punct(_)) && token.to_string() == spelling
}

pub fn inside(token: &TokenTree, delimiter: Delimiter) -> Option<TokenStream> {
    match token {
        TokenTree::Group(group) if group.delimiter() == delimiter => Some(group.stream()),
        _ => None,
    }
}

/// The first place of a word or mark that is not between `<` and `>`.
pub fn find(tokens: &[TokenTree], wanted: impl Fn(&TokenTree) -> bool) -> Option<usize> {
    let mut depth = 0;
    let mut after_dash = false;
    tokens.iter().position(|token| {
        let found = depth == 0 && wanted(token);
        if is(token, "<") {
            depth += 1;
        } else if is(token, ">") && !after_dash && depth > 0 {
            depth -= 1;
        }
        after_dash =
            matches!(token, TokenTree::Punct(mark) if *mark == '-' && mark.spacing() == Spacing::Joint);
        found
    })
}

/// Parameters, fields or variants.
pub fn split_at_commas(list: TokenStream) -> Vec<Vec<TokenTree>> {
    let tokens: Vec<_> = list.into_iter().collect();
    let mut rest = &tokens[..];
    let mut parts = Vec::new();
    while !rest.is_empty() {
        // After the `=` of a discriminant, `<` is an operator.
        let stop = find(rest, |token| is(token, ",") || is(token, "=")).unwrap_or(rest.len());
        let end = rest[stop..].iter().position(|token| is(token, ",")).map_or(rest.len(), |at| stop + at);
        parts.push(rest[..stop].to_vec());
        rest = rest.get(end + 1..).unwrap_or_default();
    }
    parts
}

/// A type as it is written outside its function: with no named lifetimes, and with `Self` spelled out.
pub fn detached(written: &[TokenTree], owner: Option<&TokenTree>) -> TokenStream {
    let mut after_quote = false;
    let detach = |token: &TokenTree| {
        let is_lifetime = std::mem::replace(&mut after_quote, is(token, "'"));
        let mut changed: TokenTree = match (token, owner) {
            (TokenTree::Group(group), _) => {
                let inner: Vec<_> = group.stream().into_iter().collect();
                Group::new(group.delimiter(), detached(&inner, owner)).into()
            }
            _ if is_lifetime => Ident::new("_", token.span()).into(),
            (_, Some(owner)) if is(token, "Self") => owner.clone(),
            _ => return token.clone(),
        };
        changed.set_span(token.span());
        changed
    };
    written.iter().map(detach).collect()
}
