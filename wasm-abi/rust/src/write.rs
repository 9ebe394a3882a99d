//! Typed values to cells.

use crate::cell::{Cell, Packed, Tag};
use crate::error::Error;
use crate::read::nullable;
use crate::writer::Writer;
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::fmt::Display;

/// A type that converts to a script's value.
///
/// It is implemented by [`module`](crate::module) and by `#[derive(scruff::Data)]`, and not by hand.
#[cfg_attr(
    target_env = "p1",
    diagnostic::on_unimplemented(
        message = "A module cannot give a script a `{Self}`",
        note = "Wrap it in an `#[object]` struct, or derive `scruff::Data` for a struct or an enum."
    )
)]
pub trait ToScript {
    /// What a signature calls a list of these.
    #[doc(hidden)]
    const LIST: &'static str = "array";

    #[doc(hidden)]
    fn type_name() -> String;

    #[doc(hidden)]
    fn write(&self, writer: &mut Writer) -> Cell;

    /// As `write`, but it may move large data and new objects, and so containers pass it on.
    #[doc(hidden)]
    fn give(self, writer: &mut Writer) -> Cell
    where
        Self: Sized,
    {
        self.write(writer)
    }

    #[doc(hidden)]
    fn write_list(items: &[Self], writer: &mut Writer) -> Cell
    where
        Self: Sized,
    {
        give_items(items.iter(), writer)
    }

    #[doc(hidden)]
    fn give_list(items: Vec<Self>, writer: &mut Writer) -> Cell
    where
        Self: Sized,
    {
        give_items(items.into_iter(), writer)
    }

    /// An array of a callback's arguments.
    #[doc(hidden)]
    fn give_arguments(self, writer: &mut Writer) -> Cell
    where
        Self: Sized,
    {
        give_items([self].into_iter(), writer)
    }
}

pub(crate) fn give_items<T: ToScript>(items: impl ExactSizeIterator<Item = T>, writer: &mut Writer) -> Cell {
    writer.collection(Tag::Array, items, |item, writer| [item.give(writer)])
}

pub(crate) fn give_pairs<K: ToScript, V: ToScript>(
    tag: Tag,
    pairs: impl ExactSizeIterator<Item = (K, V)>,
    writer: &mut Writer,
) -> Cell {
    writer.collection(tag, pairs, |(key, value), writer| [key.give(writer), value.give(writer)])
}

/// The two methods that every type has, and `give` where it differs.
macro_rules! writes {
    ($name:expr, |$this:ident, $writer:pat_param| $write:expr $(, $give:expr)?) => {
        fn type_name() -> String {
            $name.into()
        }

        fn write(&self, $writer: &mut $crate::writer::Writer) -> $crate::cell::Cell {
            let $this = self;
            $write
        }

        $(fn give(self, $writer: &mut $crate::writer::Writer) -> $crate::cell::Cell {
            let $this = self;
            $give
        })?
    };
}
pub(crate) use writes;

impl ToScript for () {
    writes!("null", |_unit, _| Cell::NULL);

    fn give_arguments(self, writer: &mut Writer) -> Cell {
        writer.array(&[])
    }
}

impl ToScript for bool {
    writes!("bool", |truth, _| Cell::new(Tag::Bool, 0, *truth as usize, 0));
}

/// The first type is packed as it is. A list of one of the others is widened to it.
macro_rules! numbers {
    ($name:literal, $list:literal, $make:path, $packed:ty, $($type:ty),*) => {
        impl ToScript for $packed {
            const LIST: &'static str = $list;
            writes!($name, |number, _| $make((*number).into()));

            fn write_list(items: &[Self], writer: &mut Writer) -> Cell {
                writer.copied(items)
            }

            fn give_list(items: Vec<Self>, writer: &mut Writer) -> Cell {
                writer.moved(Self::TAG, items)
            }
        }

        $(impl ToScript for $type {
            const LIST: &'static str = $list;
            writes!($name, |number, _| $make(*number as $packed));

            fn write_list(items: &[Self], writer: &mut Writer) -> Cell {
                items.iter().map(|&item| item as $packed).collect::<Vec<_>>().give(writer)
            }

            fn give_list(items: Vec<Self>, writer: &mut Writer) -> Cell {
                Self::write_list(&items, writer)
            }
        })*
    };
}

numbers!("int", "bytes", Cell::of_int, u8,);
numbers!("int", "int[]", Cell::of_int, i64, i8, i16, i32, isize, u16, u32, u64, usize);
numbers!("float", "float[]", Cell::of_float, f64, f32);

impl ToScript for str {
    writes!("string", |text, writer| writer.text(Tag::String, text));
}

impl ToScript for String {
    writes!(
        "string",
        |text, writer| text.as_str().write(writer),
        writer.moved(Tag::String, text.into_bytes())
    );
}

impl ToScript for char {
    writes!("string", |letter, writer| letter.encode_utf8(&mut [0; 4]).write(writer));
}

impl<T: ToScript + ?Sized> ToScript for &T {
    writes!(T::type_name(), |this, writer| T::write(this, writer));
}

impl<T: ToScript + ?Sized> ToScript for &mut T {
    writes!(T::type_name(), |this, writer| T::write(this, writer));
}

impl<T: ToScript + ToOwned + ?Sized> ToScript for Cow<'_, T> {
    writes!(T::type_name(), |this, writer| T::write(this, writer));
}

impl<T: ToScript> ToScript for Box<T> {
    writes!(T::type_name(), |this, writer| T::write(this, writer), T::give(*this, writer));
}

impl<T: ToScript> ToScript for Option<T> {
    writes!(
        nullable(T::type_name()),
        |option, writer| option.as_ref().map_or(Cell::NULL, |value| value.write(writer)),
        option.map_or(Cell::NULL, |value| value.give(writer))
    );
}

impl ToScript for Error {
    writes!("any", |error, writer| writer.text(Tag::Error, &error.message).with_aux(error.code as usize));
}

impl<T: ToScript, E: Into<Error> + Display> ToScript for Result<T, E> {
    writes!(
        T::type_name(),
        |result, writer| match result {
            Ok(value) => value.write(writer),
            Err(error) => Error::new(error, 0).write(writer),
        },
        match result {
            Ok(value) => value.give(writer),
            Err(error) => error.into().write(writer),
        }
    );
}

impl<T: ToScript> ToScript for [T] {
    writes!(T::LIST, |items, writer| T::write_list(items, writer));
}

impl<T: ToScript> ToScript for Vec<T> {
    writes!(T::LIST, |items, writer| T::write_list(items, writer), T::give_list(items, writer));
}

impl<T: ToScript, const N: usize> ToScript for [T; N] {
    writes!(T::LIST, |items, writer| T::write_list(items, writer), T::give_list(items.into(), writer));
}

impl<T: ToScript> ToScript for VecDeque<T> {
    writes!("array", |items, writer| give_items(items.iter(), writer), give_items(items.into_iter(), writer));
}

impl<T: ToScript> ToScript for BTreeSet<T> {
    writes!("array", |items, writer| give_items(items.iter(), writer), give_items(items.into_iter(), writer));
}

impl<T: ToScript, S> ToScript for HashSet<T, S> {
    writes!("array", |items, writer| give_items(items.iter(), writer), give_items(items.into_iter(), writer));
}

impl<K: ToScript, V: ToScript> ToScript for BTreeMap<K, V> {
    writes!(
        "dict",
        |map, writer| give_pairs(Tag::Dict, map.iter(), writer),
        give_pairs(Tag::Dict, map.into_iter(), writer)
    );
}

impl<K: ToScript, V: ToScript, S> ToScript for HashMap<K, V, S> {
    writes!(
        "dict",
        |map, writer| give_pairs(Tag::Dict, map.iter(), writer),
        give_pairs(Tag::Dict, map.into_iter(), writer)
    );
}

macro_rules! for_each_tuple {
    ($implement:ident) => {
        $implement!(A 0);
        $implement!(A 0 B 1);
        $implement!(A 0 B 1 C 2);
        $implement!(A 0 B 1 C 2 D 3);
        $implement!(A 0 B 1 C 2 D 3 E 4);
        $implement!(A 0 B 1 C 2 D 3 E 4 F 5);
    };
}
pub(crate) use for_each_tuple;

macro_rules! tuple {
    ($($item:ident $index:tt)*) => {
        impl<$($item: ToScript),*> ToScript for ($($item,)*) {
            writes!("array", |tuple, writer| {
                let cells = [$(tuple.$index.write(writer)),*];
                writer.array(&cells)
            }, {
                let cells = [$(tuple.$index.give(writer)),*];
                writer.array(&cells)
            });

            fn give_arguments(self, writer: &mut Writer) -> Cell {
                self.give(writer)
            }
        }
    };
}
for_each_tuple!(tuple);
