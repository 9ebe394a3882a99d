//! What a `mod` offers to scripts.

use crate::data::conversions;
use crate::function::{accessors, function};
use crate::item::{members, split, Item};
use crate::tokens::{about, code, inside, is, one, script_name, stream, text, Refusal};
use proc_macro::{Delimiter, Group, Span, TokenStream, TokenTree};

#[derive(Default)]
struct Offer {
    /// Items that are added to the `mod`.
    items: TokenStream,
    /// Statements that fill the mapping, in this order: a value may hold an object, and be made by `#[init]`.
    types: TokenStream,
    init: TokenStream,
    members: TokenStream,
}

pub fn expand(arguments: TokenStream, input: TokenStream) -> Result<TokenStream, Refusal> {
    let mut tokens: Vec<_> = input.into_iter().collect();
    let (name, body) = match &tokens[..] {
        [.., keyword, name, TokenTree::Group(body)] if is(keyword, "mod") && arguments.is_empty() => {
            (script_name(name), body.clone())
        }
        _ => return Err(Refusal(Span::call_site(), "Write #[scruff::module] on `mod name { ... }`".into())),
    };
    let items = split(body.stream());
    let mut offer = Offer::default();
    for item in &items {
        if let Err(refusal) = offer.add(item, &items) {
            offer.items.extend(refusal.report());
        }
    }
    let written = items.iter().map(Item::without_marks).collect();
    let expanded = code(
        "$0 $1
        #[allow(warnings, clippy::all)]
        fn scruff_entry(mapping: &mut ::scruff::glue::Mapping) {
            use ::scruff::glue::{Displayed, NotDisplayed};
            $2 $3 $4
        }
        ::scruff::export_init!($5, scruff_entry);",
        &[written, offer.items, offer.types, offer.init, offer.members, text(&name)],
    );
    let mut new_body = Group::new(Delimiter::Brace, expanded);
    new_body.set_span(body.span());
    tokens.pop();
    Ok(code("$0 $1", &[stream(&tokens), one(new_body)]))
}

impl Offer {
    fn add(&mut self, item: &Item, all: &[Item]) -> Result<(), Refusal> {
        if item.is_marked("object") {
            return self.add_object(item, all);
        }
        if let Some(after_fn) = item.after("fn") {
            if item.is_marked("init") {
                let parts = [item.conditions(), one(after_fn[0].clone())];
                self.init.extend(code("$0 { mapping.started(self::$1()); }", &parts));
            } else if item.is_public {
                self.members.extend(function(item, None)?);
            }
        } else if !item.is_public {
        } else if let Some([name, ..]) = item.after("const").or_else(|| item.after("static")) {
            if is(name, "mut") {
                return Err(Refusal(name.span(), "Scripts cannot be given a `static mut`".into()));
            }
            let parts = [item.conditions(), text(&script_name(name)), one(name.clone())];
            self.members.extend(about(&parts[2], code("$0 { mapping.property($1, &self::$2); }", &parts)));
        } else if let Some(definition) = item.type_definition() {
            self.add_data(item, definition?)?;
        } else if item.after("use").is_some() || item.after("mod").is_some() {
            let advice = "Scripts are offered only what is defined in this `mod`; make this private, and call it from a `pub fn`";
            return Err(Refusal(item.rest[0].span(), advice.into()));
        }
        Ok(())
    }

    fn add_data(&mut self, item: &Item, (name, after): (&TokenTree, &[TokenTree])) -> Result<(), Refusal> {
        if item.derives("Data") {
            return Ok(());
        }
        if item.after("struct").is_some() && named_fields(after).iter().any(|field| !field.is_public) {
            let advice = "make them `pub` to pass it as a dict, or mark it #[object] to pass it as an object";
            return Err(Refusal(name.span(), format!("`{name}` has private fields; {advice}")));
        }
        self.items.extend(conversions(item)?);
        Ok(())
    }

    fn add_object(&mut self, item: &Item, all: &[Item]) -> Result<(), Refusal> {
        let misplaced = || Err(Refusal(Span::call_site(), "#[object] is for a struct or an enum".into()));
        let (name, after) = item.type_definition().unwrap_or_else(misplaced)?;
        let parts = [item.conditions(), one(name.clone()), text(&script_name(name))];
        self.items.extend(code(
            "$0 impl ::scruff::ObjectType for $1 { const NAME: &'static str = $2; }
            $0 impl ::scruff::ToScript for $1 {
                fn type_name() -> ::std::string::String { $2.into() }
                fn write(&self, writer: &mut ::scruff::glue::Writer) -> ::scruff::glue::Cell {
                    ::scruff::Object::write_reference(self, writer)
                }
                fn give(self, writer: &mut ::scruff::glue::Writer) -> ::scruff::glue::Cell {
                    ::scruff::ToScript::write(&::scruff::Object::new(self), writer)
                }
            }",
            &parts,
        ));
        self.types.extend(code(
            "$0 { mapping.object::<$1>((&::scruff::glue::Probe::<$1>::NEW).display()); }",
            &parts,
        ));

        let fields = named_fields(after);
        let mut offered: TokenStream =
            fields.iter().filter(|field| field.is_public).map(|field| accessors(name, field)).collect();
        for block in all {
            let methods = match block.after("impl") {
                Some([of, body]) if is(of, &name.to_string()) => inside(body, Delimiter::Brace).map(split),
                _ => None,
            };
            for method in
                methods.iter().flatten().filter(|method| method.is_public && method.after("fn").is_some())
            {
                offered
                    .extend(code("$0 { $1 }", &[block.conditions(), function(method, Some((name, item)))?]));
            }
        }
        self.members.extend(code("$0 { $1 }", &[item.conditions(), offered]));
        Ok(())
    }
}

fn named_fields(after_name: &[TokenTree]) -> Vec<Item> {
    after_name.last().and_then(|last| inside(last, Delimiter::Brace)).map(members).unwrap_or_default()
}
