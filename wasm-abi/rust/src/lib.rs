//! The Rust SDK for Scruff modules. Scripts are offered what is `pub` in the `mod` marked [`module`].
//!
//! ```
//! #[scruff::module]
//! mod geo {
//!     /// The area of a rectangle, or of a square.
//!     pub fn area(width: f64, height: Option<f64>) -> f64 {
//!         width * height.unwrap_or(width)
//!     }
//! }
//! ```

mod call;
mod cell;
mod error;
mod func;
mod host;
mod mapping;
mod object;
mod read;
mod reader;
mod value;
mod write;
mod writer;

pub use call::Rest;
pub use error::{Error, Result};
pub use func::{Func, Handle, Vm};
pub use object::{AnyObject, Object, ObjectType};
pub use read::FromScript;
pub use scruff_macros::{module, Data};
pub use value::Value;
pub use write::ToScript;

/// What the macros' code calls. It may change in any release.
#[doc(hidden)]
pub mod glue {
    pub use crate::call::{Call, Parameter};
    pub use crate::cell::Cell;
    pub use crate::error::Misfit;
    pub use crate::mapping::{start, Displayed, Mapping, NotDisplayed, Probe};
    pub use crate::reader::Reader;
    pub use crate::writer::Writer;
}
