//! The outline of an item, a field or a variant.

use crate::tokens::{code, find, inside, is, one, split_at_commas, stream, Refusal};
use proc_macro::{Delimiter, TokenStream, TokenTree};

#[derive(Clone)]
pub struct Item {
    /// What stands between the brackets of each.
    attributes: Vec<Vec<TokenTree>>,
    /// `pub(crate)` and its like do not count.
    pub is_public: bool,
    /// All that follows the visibility.
    pub rest: Vec<TokenTree>,
    /// As it was written.
    tokens: Vec<TokenTree>,
}

/// The attributes that this macro reads, and that the compiler must not see.
const MARKS: [&str; 2] = ["object", "init"];
const QUALIFIERS: [&str; 4] = ["const", "async", "unsafe", "extern"];

impl Item {
    pub fn new(tokens: &[TokenTree]) -> Item {
        let mut attributes = Vec::new();
        let mut kept = Vec::new();
        let mut rest = tokens;
        while let [hash, brackets, after @ ..] = rest {
            let words: Vec<_> = match inside(brackets, Delimiter::Bracket) {
                Some(words) if is(hash, "#") => words.into_iter().collect(),
                _ => break,
            };
            if !matches!(&words[..], [word] if MARKS.iter().any(|mark| is(word, mark))) {
                kept.extend([hash.clone(), brackets.clone()]);
            }
            attributes.push(words);
            rest = after;
        }
        kept.extend(rest.iter().cloned());
        let (is_public, rest) = match rest {
            [word, scope, after @ ..] if is(word, "pub") && is_scope(scope) => (false, after),
            [word, after @ ..] if is(word, "pub") => (true, after),
            _ => (false, rest),
        };
        Item { attributes, is_public, rest: rest.to_vec(), tokens: kept }
    }

    pub fn without_marks(&self) -> TokenStream {
        stream(&self.tokens)
    }

    fn attributes_named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a [TokenTree]> {
        self.attributes.iter().filter_map(move |words| match words.split_first() {
            Some((first, others)) if is(first, name) => Some(others),
            _ => None,
        })
    }

    pub fn is_marked(&self, mark: &str) -> bool {
        self.attributes_named(mark).next().is_some()
    }

    pub fn derives(&self, name: &str) -> bool {
        let lists = self.attributes_named("derive").flatten();
        lists.filter_map(|list| inside(list, Delimiter::Parenthesis)).flatten().any(|word| is(&word, name))
    }

    /// Its `#[cfg]` attributes, which the code that is made for it needs too.
    pub fn conditions(&self) -> TokenStream {
        self.attributes_named("cfg").map(|condition| code("#[cfg $0]", &[stream(condition)])).collect()
    }

    /// The lines of its doc comment, as expressions with a comma after each.
    pub fn doc(&self) -> TokenStream {
        let lines = self.attributes_named("doc").filter(|words| words.first().map_or(false, |t| is(t, "=")));
        lines.map(|words| code("$0,", &[stream(&words[1..])])).collect()
    }

    /// What follows a keyword such as `fn` or `struct`, if that is the kind of item it is.
    pub fn after(&self, keyword: &str) -> Option<&[TokenTree]> {
        let is_qualifier = |token: &TokenTree| {
            matches!(token, TokenTree::Literal(_)) || QUALIFIERS.iter().any(|q| is(token, q))
        };
        let skipped =
            if keyword == "fn" { self.rest.iter().take_while(|t| is_qualifier(t)).count() } else { 0 };
        match &self.rest[skipped..] {
            [word, after @ ..] if is(word, keyword) && !after.is_empty() => Some(after),
            _ => None,
        }
    }

    /// The name of a struct or an enum, and what follows it.
    pub fn type_definition(&self) -> Option<Result<(&TokenTree, &[TokenTree]), Refusal>> {
        let (name, after) = self.after("struct").or_else(|| self.after("enum"))?.split_first()?;
        Some(match after.first() {
            Some(bracket) if is(bracket, "<") => {
                Err(Refusal(name.span(), format!("Scripts cannot be given `{name}`, which is generic")))
            }
            _ => Ok((name, after)),
        })
    }

    /// The name and the type of a named field.
    pub fn as_field(&self) -> (TokenStream, &[TokenTree]) {
        (one(self.rest[0].clone()), &self.rest[2..])
    }
}

fn is_scope(token: &TokenTree) -> bool {
    let first = inside(token, Delimiter::Parenthesis).and_then(|words| words.into_iter().next());
    first.map_or(false, |word| ["crate", "super", "self", "in"].iter().any(|scope| is(&word, scope)))
}

/// The fields or variants between a pair of brackets.
pub fn members(list: TokenStream) -> Vec<Item> {
    split_at_commas(list).iter().map(|tokens| Item::new(tokens)).collect()
}

/// The items of a `mod` or an `impl`. An inner attribute is an item of no kind.
pub fn split(body: TokenStream) -> Vec<Item> {
    let tokens: Vec<_> = body.into_iter().collect();
    let mut rest = &tokens[..];
    let mut items = Vec::new();
    while !rest.is_empty() {
        let last = match rest {
            [hash, bang, _, ..] if is(hash, "#") && is(bang, "!") => Some(2),
            _ => find(rest, |t| is(t, ";") || is(t, "=") || inside(t, Delimiter::Brace).is_some()),
        };
        // The value of a constant may hold braces, and so may a `use`.
        let last = last.and_then(|at| match &rest[at..] {
            [mark, ..] if is(mark, "=") => rest[at..].iter().position(|t| is(t, ";")).map(|more| at + more),
            [_, end, ..] if is(end, ";") => Some(at + 1),
            _ => Some(at),
        });
        let (item, after) = rest.split_at(last.map_or(rest.len(), |at| at + 1));
        items.push(Item::new(item));
        rest = after;
    }
    items
}
