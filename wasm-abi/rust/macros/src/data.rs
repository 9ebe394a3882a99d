//! The conversions of a struct that crosses as a dict, and of an enum that crosses as its variants.

use crate::item::{members, Item};
use crate::tokens::{about, code, inside, one, script_name, stream, text, Refusal};
use proc_macro::{Delimiter, Literal, TokenStream, TokenTree};

pub fn conversions(item: &Item) -> Result<TokenStream, Refusal> {
    let refuse = |token: &TokenTree| {
        let advice = "has no named fields to make a dict of; mark it #[object] to pass it as an object";
        Refusal(token.span(), format!("`{token}` {advice}"))
    };
    let (name, after) = item.type_definition().unwrap_or_else(|| Err(refuse(&item.rest[0])))?;
    let body = after.last().and_then(|last| inside(last, Delimiter::Brace)).ok_or_else(|| refuse(name))?;
    let (type_name, (read, write)) = match item.after("enum") {
        Some(_) => ("any", variants(name, &members(body))),
        None => ("dict", fields(&members(body))),
    };
    Ok(code(
        "$0 impl<'a> ::scruff::FromScript<'a> for $1 {
            fn type_name() -> ::std::string::String { $2.into() }
            fn read(cell: &'a ::scruff::glue::Cell, reader: &'a ::scruff::glue::Reader)
                -> ::scruff::Result<Self, ::scruff::glue::Misfit> { $3 }
        }
        $0 impl ::scruff::ToScript for $1 {
            fn type_name() -> ::std::string::String { $2.into() }
            fn write(&self, writer: &mut ::scruff::glue::Writer) -> ::scruff::glue::Cell { $4 }
        }",
        &[item.conditions(), one(name.clone()), text(type_name), read, write],
    ))
}

/// The bodies of `read` and `write`.
fn fields(fields: &[Item]) -> (TokenStream, TokenStream) {
    let each = |template| -> TokenStream {
        let fill = |field: &Item| {
            let (name, of) = field.as_field();
            let parts = [field.conditions(), name, text(&script_name(&field.rest[0])), stream(of)];
            about(&parts[3], code(template, &parts))
        };
        fields.iter().map(fill).collect()
    };
    let reads = each("$0 $1: reader.field::<$3>(cell, $2)?,");
    let writes = each("$0 ($2, <$3 as ::scruff::ToScript>::write(&self.$1, writer)),");
    (
        code("::scruff::Result::Ok(Self { $0 })", &[reads]),
        code("let fields = [$0]; writer.dict(&fields)", &[writes]),
    )
}

/// A script's variants have no field names, so named fields cross in their order.
fn variants(name: &TokenTree, variants: &[Item]) -> (TokenStream, TokenStream) {
    let (mut reads, mut writes) = (TokenStream::new(), TokenStream::new());
    let mut full_names = Vec::new();
    for variant in variants {
        let full_name = format!("{}::{}", script_name(name), script_name(&variant.rest[0]));
        let fields = fields_of(variant);
        let each = |template| -> TokenStream {
            let fill = |(index, (key, of)): (usize, &(TokenStream, TokenStream))| {
                let local = code(&format!("value_{index}"), &[]);
                about(of, code(template, &[key.clone(), of.clone(), number(index), local]))
            };
            fields.iter().enumerate().map(fill).collect()
        };
        let parts = [
            variant.conditions(),
            one(variant.rest[0].clone()),
            text(&full_name),
            number(fields.len()),
            each("$0: reader.item::<$1>(_cells, $2)?,"),
            each("$0: ref $3,"),
            each("<$1 as ::scruff::ToScript>::write($3, writer),"),
        ];
        reads.extend(code(
            "$0 { if let ::core::option::Option::Some(_cells) = reader.case(cell, $2, $3)? {
                return ::scruff::Result::Ok(Self::$1 { $4 });
            } }",
            &parts,
        ));
        writes
            .extend(code("$0 Self::$1 { $5 } => { let values = [$6]; writer.variant($2, &values) }", &parts));
        full_names.push(full_name);
    }
    let otherwise = "$0 ::scruff::Result::Err(::scruff::glue::Misfit::of($1, cell))";
    (code(otherwise, &[reads, text(&full_names.join(" or "))]), code("match *self { $0 }", &[writes]))
}

/// The name or the number of each field, and its type.
fn fields_of(variant: &Item) -> Vec<(TokenStream, TokenStream)> {
    let list = |delimiter| variant.rest.get(1).and_then(|list| inside(list, delimiter)).map(members);
    let named = list(Delimiter::Brace).into_iter().flatten();
    let numbered = list(Delimiter::Parenthesis).into_iter().flatten().enumerate();
    named
        .map(|field| (field.as_field().0, stream(field.as_field().1)))
        .chain(numbered.map(|(index, field)| (number(index), stream(&field.rest))))
        .collect()
}

fn number(number: usize) -> TokenStream {
    one(Literal::usize_unsuffixed(number))
}
