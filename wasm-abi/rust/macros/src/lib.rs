//! The macros of the crate `scruff`. They read only the outline of an item, and leave its types to traits.

mod data;
mod function;
mod item;
mod module;
mod tokens;

use proc_macro::TokenStream;
use tokens::Refusal;

/// Offers scripts what is `pub` in a `mod`: functions, constants, structs, enums and objects' methods.
///
/// Inside it, `#[object]` marks a type whose values stay in the module, and `#[init]` a function to run at load.
#[proc_macro_attribute]
pub fn module(arguments: TokenStream, input: TokenStream) -> TokenStream {
    module::expand(arguments, input.clone())
        .unwrap_or_else(|refusal| [refusal.report(), input].into_iter().collect())
}

/// Lets a struct cross as a dict, or an enum as its variants. A `pub` one inside the module needs no derive.
#[proc_macro_derive(Data)]
pub fn derive_data(input: TokenStream) -> TokenStream {
    let items = item::split(input);
    items.iter().map(|item| data::conversions(item).unwrap_or_else(Refusal::report)).collect()
}
